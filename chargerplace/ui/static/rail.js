// The field's toolbar. Tools come and go, but none shifts another: one group grows down from the top, one grows up from
// the commands at the bottom, and the style sheet keeps Level's place for it.
import { button, element } from "./dom.js";
import { TOOLS } from "./tools.js";

const COMMANDS = { delete: ["Delete", "Del"], undo: ["Undo", "Ctrl+Z"], redo: ["Redo", "Ctrl+Y"] };
const STEPS = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1 };

export class Rail {
  // `on` has choose(tool) and order(command).
  constructor(field, on) {
    this.bar = Object.assign(element("div", "cp-rail", field), { role: "toolbar", ariaLabel: "Tools", ariaOrientation: "vertical" });
    const list = element("div", "cp-tools", this.bar);
    const toField = () => field.focus({ preventScroll: true });
    this.tools = Object.entries(TOOLS).map(([name, { label, key }]) => {
      const made = button(list, label, () => (on.choose(name), toField()), { icon: name, title: `${label} (${key.toUpperCase()})` });
      made.dataset.name = name;
      if (name === "route") element("div", "cp-spacer", list);
      return [name, made];
    });
    // A command that is given by keyboard keeps the focus, so that it can be given again.
    this.commands = Object.entries(COMMANDS).map(([name, [label, keys]]) => [
      name,
      button(this.bar, label, (event) => (on.order(name), event.detail && toField()), { icon: name, title: `${label} (${keys})` }),
    ]);
    this.bar.addEventListener("keydown", (event) => {
      if (!(event.key in STEPS)) return;
      const usable = [...this.bar.querySelectorAll("button:enabled:not([hidden])")];
      usable.at((usable.indexOf(event.target) + STEPS[event.key]) % usable.length).focus();
      event.preventDefault();
      event.stopPropagation();
    });
  }

  // The whole bar is one stop for Tab, at the chosen tool. `possible` says of each command whether it can be given.
  show(offered, chosen, editable, possible) {
    for (const [name, made] of this.tools) {
      Object.assign(made, { hidden: !offered.includes(name), disabled: !editable && name !== "move" });
      Object.assign(made, { ariaPressed: String(name === chosen), tabIndex: name === chosen ? 0 : -1 });
    }
    for (const [name, made] of this.commands) {
      if (!possible[name] && made === document.activeElement) this.bar.querySelector('[tabindex="0"]')?.focus();
      Object.assign(made, { disabled: !possible[name], tabIndex: -1 });
    }
  }
}
