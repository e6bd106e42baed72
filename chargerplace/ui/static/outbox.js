// Messages to Python. Each is numbered and sent again with every later one until Python acknowledges it.
let lastNumber = 0;

export class Outbox {
  pending = [];

  update(component) {
    const { session, acknowledged } = component.data;
    const restarted = this.session !== undefined && this.session !== session;
    this.pending = this.pending.filter((message) => message.number > (acknowledged ?? 0));
    lastNumber = Math.max(lastNumber, acknowledged ?? 0);
    Object.assign(this, { session, component });
    // A restarted server ignores messages that are addressed to its old session.
    if (restarted && this.pending.length) this.flush();
  }

  send(message) {
    this.pending.push({ ...message, number: ++lastNumber });
    this.flush();
  }

  flush() {
    this.component.setStateValue("outbox", { session: this.session, messages: [...this.pending] });
  }
}
