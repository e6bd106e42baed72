// What a tap or a drag means under each tool. Edits leave through `send`; ui/planner/gestures.py carries them out.
import { distance, shifted, sizeOf } from "./scene.js";
import { holdOf } from "./sheet.js";

export const TOOLS = {
  move: { label: "Move", key: "v", hint: "Drag a point to move it, or empty space to pan. Scroll or pinch to zoom." },
  device: { label: "Device", key: "d", hint: "Click the field to drop a device." },
  site: { label: "Site", key: "s", hint: "Click the field to drop a site where a charger may stand." },
  box: { label: "Select", key: "b", hint: "Drag a box around things, then move, edit or delete them together." },
  level: { label: "Level", key: "l", hint: "Click a site to step through its levels." },
  route: { label: "Route", key: "r", hint: "Click each place where this device stops. Click the last one again to finish." },
  picture: { label: "Picture", key: "p", hint: "Drag the picture to move it, a corner to scale it, or the round handle to turn it." },
  match: { label: "Match", key: "g" },
  scale: { label: "Scale", key: "m", hint: "Click both ends of a distance that you know on the floor plan." },
  fill: { label: "Fill", key: "a", hint: "Drag a box to fill it with devices, at the spacing that is set." },
  wall: { label: "Wall", key: "w", hint: "Click each corner of the wall. Click the last one again to finish." },
  zone: { label: "Zone", key: "k", hint: "Click each corner of a keep-out zone. Click the first one again to close it." },
};
export const DRAWING = ["wall", "zone", "route", "match", "scale"];
const MATCH_HINTS = [
  "1 of 4: click a spot on the picture whose place you know, such as where a device is.",
  "2 of 4: click where that spot belongs on the field.",
  "3 of 4: click a second spot on the picture, far from the first.",
  "4 of 4: click where the second spot belongs.",
];

export class Hand {
  tool = "move";
  draft = [];

  // `preview` is given the edit that a drag would make if it ended now, or nothing once that no longer holds.
  constructor(viewport, send, preview, changed) {
    Object.assign(this, { viewport, send, preview, changed });
  }

  // A shape that is being drawn is kept, if it has enough corners.
  choose(tool) {
    this.finish();
    this.tool = tool;
    this.abandon();
    if (tool === "route") this.draft = this.scene.selected().map(({ corners }) => corners[0]).slice(0, 1);
    this.changed();
  }

  get hint() {
    if (this.tool === "match") return MATCH_HINTS[this.draft.length];
    return this.tool === "move" && this.scene.aiming() ? "Drag the round handle to aim this site." : TOOLS[this.tool].hint;
  }

  abandon() {
    this.draft = [];
    this.cancel();
  }

  resume({ type, points }) {
    Object.assign(this, { tool: type, draft: [...points], cursor: undefined });
  }

  takeBackCorner() {
    this.draft.pop();
    this.changed();
  }

  cancel() {
    if (this.drag) this.preview();
    this.drag = this.held = undefined;
    this.changed();
  }

  hover(point) {
    if (!this.draft.length) return;
    this.cursor = point && this.corner(point, 8 * this.viewport.unitsPerPixel);
    this.changed();
  }

  tap({ point, reach, shift }) {
    const { scene, tool } = this;
    if (DRAWING.includes(tool)) return this.extend(point, reach);
    if (tool === "device" || tool === "site") {
      return this.send({ type: "add", kind: `${tool}s`, at: this.viewport.rounded(point), reach: this.wallReach() });
    }
    if (tool === "picture" || tool === "fill") return undefined;
    if (tool === "level") {
      const site = scene.hit(point, 2 * reach, ["sites"]);
      return site && this.send({ type: "level", site: site.key });
    }
    const hit = scene.hit(point, reach, undefined, true);
    const selection = shift ? { ...scene.selection } : {};
    if (hit) {
      const others = (selection[hit.kind] ?? []).filter((key) => key !== hit.key);
      selection[hit.kind] = shift && scene.isSelected(hit) ? others : [...others, hit.key];
    }
    if (sizeOf(selection) || sizeOf(scene.selection)) this.send({ type: "select", selection });
  }

  grab({ point, reach, shift }) {
    const { scene, tool } = this;
    if (DRAWING.includes(tool)) return undefined;
    if (tool === "fill") return this.dragging((to) => ({ box: [point, to] }), ({ box }) => ({ type: "fill", box }));
    if (tool === "picture") {
      const hold = scene.sheet && holdOf(scene.sheet, point, reach, this.viewport.unitsPerPixel);
      return hold ? this.dragging((to) => ({ align: hold(to) }), ({ align }) => ({ type: "align", ...align })) : undefined;
    }
    const aim = scene.aiming(this.viewport.unitsPerPixel);
    if (aim && distance(aim.to, point) <= 1.25 * reach) {
      return this.dragging(
        (to) => ({ aim: to }),
        (last) => ({ type: "aim", site: aim.site, at: last.aim }),
      );
    }
    const [only, ...others] = scene.selected();
    const corner = only && !others.length && only.corners.length > 1 ? only.corners.findIndex((at) => distance(at, point) <= reach) : -1;
    if (corner >= 0) return this.reshape(only, corner);
    const hit = scene.hit(point, reach, undefined, true);
    const held = hit && (scene.isSelected(hit) || (tool !== "box" && !shift && hit.away !== undefined));
    if (held) return this.carry(hit, point);
    if (tool !== "box" && !shift) return undefined;
    return this.dragging(
      (to) => ({ box: [point, to] }),
      ({ box }) => ({ type: "select", selection: this.scene.within(...box) }),
    );
  }

  dragging(stateAt, edit) {
    const held = (this.held = {});
    return {
      move: (to) => {
        if (this.held !== held) return; // It was cancelled, and the button is still down.
        this.drag = stateAt(to);
        if (!this.drag.box) this.preview(edit(this.drag));
        this.changed();
      },
      end: () => {
        const last = this.drag;
        this.drag = undefined;
        if (last) this.send(edit(last));
      },
    };
  }

  carry(hit, from) {
    const selection = this.scene.isSelected(hit) ? this.scene.selection : { [hit.kind]: [hit.key] };
    const things = this.scene.selected(selection);
    const offset = (to) => {
      const by = [to[0] - from[0], to[1] - from[1]];
      if (things.length > 1 || hit.corners.length > 1) return this.viewport.rounded(by);
      return this.viewport.rounded(shifted(hit.corners, by)[0]).map((value, k) => value - hit.corners[0][k]);
    };
    return this.dragging(
      (to) => ({ things, by: offset(to) }),
      ({ by }) => ({ type: "move", selection, by, reach: things.length > 1 ? 0 : this.wallReach() }),
    );
  }

  reshape(thing, corner) {
    const moved = (to) => thing.corners.map((at, k) => (k === corner ? this.viewport.rounded(to) : at));
    return this.dragging(
      (to) => ({ things: [thing], corners: moved(to) }),
      ({ corners }) => ({ type: "corner", kind: thing.kind, key: thing.key, corner, at: corners[corner] }),
    );
  }

  // Python hangs a site that is dropped this close to a wall on the face of that wall.
  wallReach() {
    return 5 * this.viewport.unitsPerPixel;
  }

  // A corner snaps to other walls, and to lines that are level or upright.
  corner(point, reach) {
    if (this.tool === "scale") return point;
    if (this.tool === "route") return this.viewport.rounded(point);
    // A spot on the picture is taken as it is, and its place snaps to a point of the field.
    if (this.tool === "match") return (this.draft.length % 2 && this.scene.hit(point, reach, ["sites", "devices"])?.corners[0]) || point;
    const aligned = this.viewport.rounded(point).map((value, k) => {
      const guide = [this.draft.at(-1), this.draft[0]].find((at) => at && Math.abs(at[k] - value) <= 0.7 * reach);
      return guide ? guide[k] : value;
    });
    return (this.tool === "wall" && this.scene.onWall(aligned, reach)) || aligned;
  }

  extend(point, reach) {
    const { draft } = this;
    if (this.tool === "match") return this.match(point, reach);
    if (draft.length && distance(point, draft.at(-1)) <= reach) return this.finish();
    if (draft.length > 2 && distance(point, draft[0]) <= reach) {
      if (this.tool === "wall") draft.push(draft[0]);
      return this.finish();
    }
    draft.push((this.cursor = this.corner(point, reach)));
    if (this.tool === "scale" && draft.length === 2) this.finish();
    else this.changed();
  }

  match(point, reach) {
    const { draft } = this;
    draft.push((this.cursor = this.corner(point, reach)));
    if (draft.length < 4) return this.changed();
    this.draft = [];
    this.send({ type: "align", from: [draft[0], draft[2]], to: [draft[1], draft[3]], refit: true });
  }

  get canFinish() {
    return this.tool !== "match" && this.draft.length >= (this.tool === "zone" ? 3 : 2);
  }

  finish() {
    if (!this.canFinish) return;
    const points = this.draft;
    this.draft = [];
    const type = this.tool === "scale" ? "measure" : this.tool;
    if (type === "route") this.tool = "move";
    this.send({ type, points });
  }
}
