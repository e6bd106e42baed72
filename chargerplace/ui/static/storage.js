// A learner's progress, in the browser's own storage. That needs no cookie, so it works in an embedded slide too.
const KEY = "chargerplace-course";

export class Storage {
  // Whether the browser keeps what it is given.
  works = true;

  read() {
    try {
      const kept = JSON.parse(localStorage.getItem(KEY));
      return kept?.constructor === Object ? kept : {};
    } catch {
      return {};
    }
  }

  // Only what differs from the last call is written, so that a second tab does not undo the work of the first.
  write(saved) {
    const [kept, last] = [this.read(), this.last ?? saved];
    for (const key of Object.keys({ ...last, ...saved })) {
      if (key === "place" || JSON.stringify(saved[key]) !== JSON.stringify(last[key])) kept[key] = saved[key];
    }
    this.last = saved;
    try {
      localStorage.setItem(KEY, JSON.stringify(kept));
    } catch {
      this.works = false;
    }
  }
}
