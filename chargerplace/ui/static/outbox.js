// Messages to Python. Each is numbered and sent again with every later one until Python acknowledges it.
let lastNumber = 0;

export class Outbox {
  pending = [];

  update(component) {
    const { session, acknowledged } = component.data;
    const restarted = this.session !== undefined && this.session !== session;
    this.pending = restarted ? [] : this.pending.filter((message) => message.number > (acknowledged ?? 0));
    lastNumber = Math.max(lastNumber, acknowledged ?? 0);
    this.session = session;
    this.component = component;
  }

  send(message) {
    this.pending.push({ ...message, number: ++lastNumber });
    this.component.setStateValue("outbox", { session: this.session, messages: [...this.pending] });
  }
}
