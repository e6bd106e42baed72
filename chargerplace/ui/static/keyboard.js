// The field by keyboard. A crosshair stands for the pointer: the arrows move it or the selection, and Enter clicks.
import { KINDS, sizeOf } from "./scene.js";
import { DRAWING, TOOLS } from "./tools.js";

export const KEYS_HINT = "N: next point. D or S, then Enter: add one. Arrows: move. Del: remove. Esc: let go.";
const ARROWS = { arrowleft: [-1, 0], arrowright: [1, 0], arrowup: [0, 1], arrowdown: [0, -1] };
const ZOOMS = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 };
const REACH_PIXELS = 8;

export class Keyboard {
  // Whether the field is being worked by keyboard, so that the crosshair shows.
  active = false;
  place = -1;

  // `on` has send(edit), order(command), changed() and tools(), the names of those on offer.
  constructor(root, hand, viewport, on) {
    Object.assign(this, { root, hand, viewport, on });
    const setActive = (active) => ((this.active = active), on.changed());
    root.addEventListener("keyup", (event) => event.target === root && ["Tab", "Enter", " "].includes(event.key) && !this.finished && setActive(true));
    root.addEventListener("blur", () => setActive(false));
    root.addEventListener("pointerdown", () => setActive(false), true);
    root.addEventListener("keydown", (event) => {
      if (!hand.scene || !viewport.axes || !this.take(event)) return;
      event.preventDefault();
      event.stopPropagation();
      on.changed();
    });
  }

  // The crosshair rides on a lone selected point, and stays where that was.
  get crosshair() {
    if (!this.active || !this.viewport.axes) return undefined;
    const { scene } = this.hand;
    const [only, ...others] = !this.moves ? [] : scene.dropped ? [scene.dropped] : scene.selected();
    if (only && !others.length) this.spot = only.corners[0];
    else if (!this.spot || !this.viewport.contains(this.viewport.toPixel(this.spot))) this.spot = this.viewport.rounded(this.viewport.toField(this.viewport.middle));
    return this.spot;
  }

  // Whether the arrows move the selection.
  get moves() {
    const { scene, tool } = this.hand;
    return Boolean(sizeOf(scene.selection) || scene.dropped) && !(this.active && DRAWING.includes(tool));
  }

  // For a screen reader.
  get status() {
    const at = this.crosshair;
    if (!at) return "";
    const chosen = this.moves ? this.hand.scene.selected() : [];
    const names = chosen.map(({ kind, key }) => `${kind.slice(0, -1)} ${typeof key === "number" ? key + 1 : key}`);
    return chosen.length > 1 ? `${chosen.length} selected` : `${names[0] ?? "Crosshair"} at ${at.map((value) => Number(value.toPrecision(6))).join(", ")}`;
  }

  // Tells whether the key had a meaning.
  take(event) {
    const [{ hand, on }, key, control] = [this, event.key.toLowerCase(), event.ctrlKey || event.metaKey];
    const tool = on.tools().find((name) => TOOLS[name].key === key);
    this.finished = key === "enter" && hand.canFinish && !this.active;
    if (control && key === "a") on.send({ type: "select", selection: hand.scene.everything() });
    else if (control || event.altKey) return false;
    else if (key === "delete" || key === "backspace") on.order("delete");
    else if (key === "escape") hand.draft.length || hand.drag ? hand.abandon() : on.send({ type: "select", selection: {} });
    else if (key in ZOOMS) this.viewport.zoom(ZOOMS[key]);
    else if (tool) hand.choose(tool);
    else if (event.target !== this.root) return false;
    else if (this.finished) hand.finish();
    else if (key === "enter") this.click();
    else if (key === "n") this.step(event.shiftKey ? -1 : 1);
    else if (key in ARROWS) this.move(ARROWS[key], event.shiftKey);
    else return false;
    return true;
  }

  click() {
    this.active = true;
    this.hand.tap({ point: this.crosshair, reach: REACH_PIXELS * this.viewport.unitsPerPixel });
  }

  step(by) {
    const { scene, tool } = this.hand;
    const things = scene.selected(scene.everything(tool === "level" ? ["sites"] : KINDS));
    if (!things.length) return;
    // With nothing selected, it goes on from the place of what was selected last, which may have been deleted.
    const now = things.findIndex((thing) => scene.isSelected(thing));
    const next = now >= 0 ? now + by : Math.max(this.place, 0) + Math.min(by, 0);
    this.place = (next + things.length) % things.length;
    const { kind, key, corners } = things[this.place];
    [this.active, this.spot] = [true, corners[0]];
    this.viewport.reveal(this.spot);
    this.on.send({ type: "select", selection: { [kind]: [key] } });
  }

  move(direction, fast) {
    const { viewport, moves } = this;
    const pixels = moves ? (fast ? 20 : 3) : fast ? 40 : 10;
    const by = viewport.rounded(direction.map((sign) => sign * pixels * viewport.unitsPerPixel));
    if (moves) this.on.send({ type: "nudge", by });
    else {
      this.active = true;
      this.spot = viewport.rounded(this.crosshair.map((value, k) => value + by[k]));
      this.hand.cursor = this.spot;
    }
    if (this.active) viewport.reveal(moves ? this.crosshair : this.spot);
  }
}
