// A lesson's small field, from lessons/board.py. Its points can be dragged, tapped, and moved with the keys.
import { element } from "./dom.js";
import { Labels } from "./labels.js";
import { trackPointers } from "./pointer.js";
import { distance } from "./scene.js";
import { shape } from "./snapshot.js";
import { Viewport } from "./viewport.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const pen = document.createElement("canvas").getContext("2d");

// The whole field, centred and true to scale. It neither pans nor zooms.
class FixedView extends Viewport {
  get axes() {
    const { size, frame } = this.plot;
    const lengths = [frame.clientWidth, frame.clientHeight];
    if (!size || !lengths[0] || !lengths[1]) return undefined;
    const scale = Math.min(lengths[0] / size[0], lengths[1] / size[1]);
    return [scale, -scale].map((_m, k) => {
      const _b = (lengths[k] - _m * size[k]) / 2;
      return { _offset: 0, _length: lengths[k], _m, _b, p2l: (pixel) => (pixel - _b) / _m };
    });
  }

  place() {}
}

export class Board {
  // Where points are that Python has not confirmed yet.
  early = new Map();

  // `on` has tap(point) and canTap(point), and for movable points move(point, to) and released().
  constructor(parent, on) {
    [this.on, this.holder] = [on, parent];
    this.frame = element("div", "cp-plot cp-board", parent);
    this.graph = shape("svg", "cp-graph", this.frame, { "aria-hidden": true });
    this.spots = element("div", "", this.frame);
    this.view = new FixedView(this);
    this.sizes = new ResizeObserver(() => this.draw());
    this.sizes.observe(this.frame);
    this.pointers = trackPointers(this.graph, this.view, {
      grab: (where) => this.grab(where),
      tap: ({ point }) => this.tap(this.nearest(point)),
      hover: (point) => (this.frame.dataset.over = this.offer(point && this.nearest(point))),
      cancel: () => this.release(),
      released: () => this.release(),
    });
  }

  show(data, settled = true) {
    if (data.points.length !== this.data?.points.length) this.early.clear();
    if (settled) for (const point of this.early.keys()) if (point !== this.held) this.early.delete(point);
    Object.assign(this, { data, size: data.size });
    this.draw();
  }

  placeOf(point) {
    return this.early.get(point) ?? this.data.points[point].xy;
  }

  tappable(point) {
    return Boolean(this.data.points[point]?.site && this.on.canTap(point));
  }

  offer(point) {
    return this.tappable(point) ? "tap" : this.data?.points[point]?.movable ? "drag" : "";
  }

  nearest(at) {
    const usable = [...this.data.points.keys()].filter((point) => this.offer(point));
    const [point] = usable.sort((a, b) => distance(this.placeOf(a), at) - distance(this.placeOf(b), at));
    const reach = Math.max(26, this.side) * this.view.unitsPerPixel;
    return point !== undefined && distance(this.placeOf(point), at) <= reach ? point : undefined;
  }

  tap(point) {
    if (this.tappable(point)) this.on.tap(point);
  }

  grab({ point: from }) {
    const point = this.nearest(from);
    if (!this.data.points[point]?.movable) return undefined;
    const start = this.placeOf(point);
    this.held = point;
    this.holder.style.flex = `0 0 ${this.holder.offsetHeight}px`; // The scale must not change under the hand.
    const move = (to) => this.held === point && this.move(point, start.map((value, k) => value + to[k] - from[k]));
    return { move, end() {} };
  }

  move(point, to) {
    const inside = this.view.rounded(to.map((value, k) => Math.max(0, Math.min(this.size[k], value))));
    this.early.set(point, inside);
    this.on.move(point, inside);
    this.draw();
  }

  release() {
    this.held = undefined;
    this.holder.style.flex = "";
    this.on.released?.();
  }

  shake(point) {
    const steps = [0, -6, 6, -4, 4, 0].map((x) => ({ translate: `${x}px` }));
    this.graph.querySelector(`[data-point="${point}"]`)?.animate(steps, 400);
  }

  draw() {
    if (!this.data || !this.view.axes) return;
    const { points, links, groups } = this.data;
    const [svg, scale, style] = [this.graph, 1 / this.view.unitsPerPixel, getComputedStyle(this.frame)];
    const at = points.map((_, point) => this.view.toPixel(this.placeOf(point)));
    const side = (this.side = Math.max(scale < 0.55 ? 11 : 19, Math.min(52, 17 * scale)));
    const radiusOf = (point) => (points[point].site ? 0.5 : 0.36) * side;
    pen.font = `600 ${style.fontSize} ${style.fontFamily}`;
    this.labels = new Labels(this.frame.clientWidth, this.frame.clientHeight, parseFloat(style.fontSize), (line) => pen.measureText(line).width);
    svg.replaceChildren();

    points.forEach(({ reach, on, tone }, point) => {
      const look = on ? "cp-reach cp-on" : tone === "charger" ? "cp-reach" : "cp-reach cp-next";
      if (reach) shape("circle", `${look} cp-tone-${tone}`, svg, { cx: at[point][0], cy: at[point][1], r: reach * scale });
    });
    for (const [depth, [, tone, members]] of [...groups.entries()].reverse()) {
      const [d, width] = [`M${[members[0], ...members].map((point) => at[point]).join("L")}`, side * (1.9 + 0.8 * depth)];
      shape("path", `cp-set cp-tone-${tone}`, svg, { d, "stroke-width": width });
      shape("path", "cp-set cp-hollow", svg, { d, "stroke-width": width - 0.16 * side });
    }
    for (const [site, device] of links) shape("path", `cp-link cp-tone-${points[site].tone}`, svg, { d: `M${at[site]}L${at[device]}` });
    if (this.data.ruler) shape("path", "cp-ruler", svg, { d: `M${this.data.ruler.map((point) => at[point]).join("L")}` });
    const rim = at[0].map((value) => value - Math.SQRT1_2 * points[0].reach * scale);
    if (this.data.reach_label) shape("path", "cp-ruler", svg, { d: `M${at[0]}L${rim}` });

    const lone = points.filter((point) => point.movable).length <= 3;
    for (const [k, point] of [...points.entries()].reverse()) {
      const group = shape("g", `cp-tone-${point.tone}`, shape("g", "", svg, { transform: `translate(${at[k]})` }), { "data-point": k });
      if (lone && point.movable && !point.site) shape("circle", "cp-grip", group, { r: 0.62 * side });
      (point.site ? drawSite : drawDevice)(group, point, radiusOf(k));
      this.labels.reserve(at[k], radiusOf(k) + 2);
      if (point.starred) this.labels.reserve([at[k][0] - 0.6 * side, at[k][1] - 0.6 * side], 0.3 * side);
    }
    this.drawLabels(at, radiusOf, rim);
    this.placeSpots(at);
  }

  drawLabels(at, radiusOf, rim) {
    const { points, ruler, groups, reach_label } = this.data;
    const label = (text, pixel, gap, towards, look = "", rivals = []) => {
      const [box, { fontSize }] = [text && this.labels.place(text, text.split(" · ")[0], pixel, gap, towards, rivals), this.labels];
      if (!box) return;
      if (box.leader && rivals.length) {
        const start = pixel.map((value, k) => value + ((box.leader[k] - value) * (gap - 2)) / distance(pixel, box.leader));
        this.graph.prepend(shape("path", "cp-leader", this.graph, { d: `M${start}L${box.leader}` }));
      }
      const made = shape("text", `cp-label ${look}`, this.graph);
      box.lines.forEach((line, k) => shape("tspan", "", made, { x: (box.left + box.right) / 2, y: box.top + (0.88 + 1.15 * k) * fontSize }, line));
    };
    const middle = (a, b) => a.map((value, k) => (value + b[k]) / 2);
    groups.forEach(([name, tone, members], depth) => label(name, at[members.at(-1)], 1.4 * this.side, [depth ? 1 : -1, 0], `cp-set-name cp-tone-${tone}`));
    const grouped = new Set(groups.flatMap(([, , members]) => members));
    points.forEach((point, k) => {
      const loneSite = point.site && !grouped.has(k);
      const rivals = at.filter((_, other) => loneSite && other !== k && points[other].site && points[other].label);
      label(point.label, at[k], grouped.has(k) ? 1.4 * this.side : radiusOf(k) + 3, [0, loneSite ? 1 : -1], "", rivals);
    });
    if (ruler) {
      const text = `distance ${distance(...ruler.map((point) => this.placeOf(point))).toFixed(1)}`;
      label(text, middle(...ruler.map((point) => at[point])), 4, [0, -1], "cp-measure");
    }
    label(reach_label, middle(at[0], rim), 6, [-1, 0], "cp-measure");
  }

  // Unseen buttons over the points, for the keyboard and for screen readers. They outlast each drawing.
  placeSpots(at) {
    const { points } = this.data;
    while (this.spots.children.length > points.length) this.spots.lastChild.remove();
    points.forEach((point, k) => {
      const spot = this.spots.children[k] ?? element("button", "cp-spot", this.spots);
      Object.assign(spot, { ariaLabel: point.name, ariaDescription: point.label, disabled: !this.offer(k), onclick: () => this.tap(k) });
      Object.assign(spot.style, { left: `${at[k][0]}px`, top: `${at[k][1]}px`, width: `${1.5 * this.side}px` });
      spot.dataset.movable = point.movable;
      spot.onkeydown = (event) => {
        if (!(event.key in ARROWS) || !point.movable) return;
        event.preventDefault();
        this.move(k, this.placeOf(k).map((value, axis) => value + ARROWS[event.key][axis] * (event.shiftKey ? 10 : 1)));
      };
    });
  }

  destroy() {
    this.sizes.disconnect();
    this.pointers.stop();
  }
}

function drawSite(group, { level, on, starred }, half) {
  group.classList.add("cp-site", on ? "cp-on" : "cp-off");
  shape("rect", "", group, { x: -half, y: -half, width: 2 * half, height: 2 * half, rx: 0.2 * half });
  shape("text", "", group, { y: 0.45 * half, "font-size": 1.3 * half }, level || "");
  if (starred) shape("text", "cp-star", group, { x: -1.25 * half, y: -0.75 * half, "font-size": 1.6 * half }, "★");
}

// A device fills from the bottom, like a glass.
function drawDevice(group, { filled }, r) {
  group.classList.add("cp-device", filled >= 1 ? "cp-full" : filled > 0 ? "cp-part" : "cp-none");
  shape("circle", "", group, { r });
  if (filled <= 0 || filled >= 1) return;
  const y = r * (1 - 2 * (0.15 + 0.7 * filled));
  const x = Math.sqrt(r * r - y * y);
  shape("path", "", group, { d: `M${-x},${y}A${r},${r} 0 ${Number(y < 0)} 0 ${x},${y}Z` });
}
