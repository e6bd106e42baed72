// What is on the field, for hit-testing: for each kind, a list of [key, corners].
export const KINDS = ["sites", "devices", "walls", "zones"];

export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
export const shifted = (corners, [dx, dy]) => corners.map(([x, y]) => [x + dx, y + dy]);
export const sizeOf = (selection) => KINDS.reduce((sum, kind) => sum + (selection[kind]?.length ?? 0), 0);

// Where these corners go when the two points `from` go to the two points `to`.
export function carried(corners, { from: [a, b], to: [c, d] }) {
  const [[ux, uy], [vx, vy]] = [[b[0] - a[0], b[1] - a[1]], [d[0] - c[0], d[1] - c[1]]];
  const [cos, sin] = [ux * vx + uy * vy, ux * vy - uy * vx].map((part) => part / (ux * ux + uy * uy));
  return corners.map(([x, y]) => [c[0] + cos * (x - a[0]) - sin * (y - a[1]), c[1] + sin * (x - a[0]) + cos * (y - a[1])]);
}

function nearestOnPath(path, point) {
  let best = { distance: Infinity };
  for (let k = 1; k < path.length; k++) {
    const [[ax, ay], [bx, by]] = [path[k - 1], path[k]];
    const along = ((point[0] - ax) * (bx - ax) + (point[1] - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1);
    const share = Math.max(0, Math.min(1, along));
    const at = [ax + share * (bx - ax), ay + share * (by - ay)].map((value) => Number(value.toPrecision(14)));
    if (distance(at, point) < best.distance) best = { distance: distance(at, point), at };
  }
  return best;
}

export function encloses(corners, [x, y]) {
  const crossings = corners.filter(([ax, ay], k) => {
    const [bx, by] = corners.at(k - 1);
    return ay > y !== by > y && x < ax + ((y - ay) * (bx - ax)) / (by - ay);
  });
  return crossings.length % 2 === 1;
}

export class Scene {
  constructor({ scene: things, selection, aim, sheet }) {
    Object.assign(this, { aim, sheet });
    this.things = things ? { ...things } : Object.fromEntries(KINDS.map((kind) => [kind, []]));
    this.selection = selection;
    this.added = [];
    this.removed = [];
  }

  // Show an edit before Python has answered. The marks last until the figure catches up.
  foresee(edit) {
    if (edit.selection) this.selection = edit.selection;
    if (!["nudge", "preview", "rest"].includes(edit.type)) this.dropped = undefined;
    if (edit.type === "move" || edit.type === "nudge") {
      if (this.dropped) this.dropped.corners = shifted(this.dropped.corners, edit.by);
      for (const kind of KINDS) {
        const keys = new Set(this.selection[kind]);
        this.things[kind] = this.things[kind].map(([key, at]) => [key, keys.has(key) ? shifted(at, edit.by) : at]);
      }
    } else if (edit.type === "delete") {
      this.removed.push(...this.selected());
      for (const kind of KINDS) {
        const keys = new Set(this.selection[kind]);
        // Walls and zones are known by position, which a deletion shifts.
        const renumbered = keys.size && (kind === "walls" || kind === "zones");
        this.things[kind] = renumbered ? [] : this.things[kind].filter(([key]) => !keys.has(key));
      }
      this.selection = {};
    } else if (edit.type === "add") {
      // Python will select it, but has not named it yet.
      this.dropped = { kind: edit.kind, corners: [edit.at] };
      this.added.push(this.dropped);
      this.selection = {};
    } else if (edit.type === "align" && this.sheet) {
      this.sheet = carried(this.sheet, edit);
    } else if (edit.type === "corner") {
      const moved = (corners) => corners.map((at, k) => (k === edit.corner ? edit.at : at));
      this.things[edit.kind] = this.things[edit.kind].map(([key, corners]) => [key, key === edit.key ? moved(corners) : corners]);
    } else if (edit.type === "aim" && this.aiming()) {
      const [dx, dy] = edit.at.map((value, k) => value - this.aiming().from[k]);
      this.aim = { ...this.aim, distance: Math.hypot(dx, dy), degrees: (Math.atan2(dy, dx) * 180) / Math.PI };
    } else if (edit.type === "wall" || edit.type === "zone") {
      this.added.push({ kind: `${edit.type}s`, corners: edit.points });
      this.selection = {};
    }
  }

  everything(kinds = KINDS) {
    return Object.fromEntries(kinds.map((kind) => [kind, this.things[kind].map(([key]) => key)]));
  }

  selected(selection = this.selection) {
    return KINDS.flatMap((kind) => {
      const keys = new Set(selection[kind]);
      return this.things[kind].filter(([key]) => keys.has(key)).map(([key, corners]) => ({ kind, key, corners }));
    });
  }

  // The handle of a lone selected site's beam. It keeps clear of the site, so that both can be grabbed.
  aiming(unitsPerPixel = 0) {
    const [only, ...others] = this.aim ? this.selected() : [];
    if (others.length || only?.kind !== "sites" || only.key !== this.aim.site) return undefined;
    const [from, length, angle] = [only.corners[0], Math.max(this.aim.distance, 30 * unitsPerPixel), (this.aim.degrees * Math.PI) / 180];
    return { site: only.key, from, to: [from[0] + length * Math.cos(angle), from[1] + length * Math.sin(angle)] };
  }

  isSelected({ kind, key }) {
    return Boolean(this.selection[kind]?.includes(key));
  }

  // The nearest thing within reach. Points come before walls, and a zone's inside counts last, if `inside` is set.
  hit(point, reach, kinds = KINDS, inside = false) {
    let best;
    for (const kind of kinds) {
      if (kind === "walls" && best) break;
      for (const [key, corners] of this.things[kind]) {
        const path = kind === "zones" ? [...corners, corners[0]] : corners;
        const isPoint = kind === "sites" || kind === "devices";
        const away = isPoint ? Math.min(...corners.map((at) => distance(at, point))) : nearestOnPath(path, point).distance;
        if (away <= reach * (kind === "sites" ? 1.25 : 1) && !(away >= best?.away)) best = { kind, key, corners, away };
      }
    }
    const zone = !best && inside && this.things.zones.find(([, corners]) => encloses(corners, point));
    return zone ? { kind: "zones", key: zone[0], corners: zone[1] } : best;
  }

  within([ax, ay], [bx, by]) {
    const holds = ([x, y]) => (x - ax) * (x - bx) <= 0 && (y - ay) * (y - by) <= 0;
    const keys = (kind) => this.things[kind].filter(([, corners]) => corners.every(holds)).map(([key]) => key);
    return Object.fromEntries(KINDS.map((kind) => [kind, keys(kind)]));
  }

  // A place on a wall near the point: a corner if one is in reach, else anywhere along it.
  onWall(point, reach) {
    const paths = this.things.walls.map(([, path]) => path);
    const corner = paths.flat().find((at) => distance(at, point) <= reach);
    const near = paths.map((path) => nearestOnPath(path, point)).filter((found) => found.distance <= reach);
    return corner || near.sort((a, b) => a.distance - b.distance)[0]?.at;
  }
}
