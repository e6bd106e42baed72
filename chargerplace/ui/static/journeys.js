// Plays the moving devices along their routes, on a layer of its own and without the server.
const ROUND_MS = 12000;
const TRAVEL = 0.35;
const SVG = "http://www.w3.org/2000/svg";

// Where a device is at this share of its round, and the colour of the stay that it is nearest to.
function placeAt(stays, share) {
  let k = 0;
  while (k < stays.length - 1 && share >= stays[k][2]) share -= stays[k++][2];
  const [from, to] = [stays[k], stays[(k + 1) % stays.length]];
  const gone = Math.min(1, Math.max(0, (share / (from[2] || 1) - 1 + TRAVEL) / TRAVEL));
  const eased = gone * gone * (3 - 2 * gone);
  return { at: [0, 1].map((axis) => from[axis] + eased * (to[axis] - from[axis])), colour: (eased < 0.5 ? from : to)[3] };
}

export class Journeys {
  routes = [];

  constructor(plot, viewport) {
    Object.assign(this, { plot, viewport, layer: plot.frame.appendChild(document.createElementNS(SVG, "svg")) });
    this.layer.classList.add("cp-overlay", "cp-journeys");
  }

  get playing() {
    return this.frame !== undefined;
  }

  show(routes) {
    this.routes = routes;
    if (!routes.length) this.stop();
  }

  play() {
    const began = performance.now();
    const draw = (now) => {
      const { layer, routes, plot } = this;
      while (layer.children.length > routes.length) layer.lastChild.remove();
      while (layer.children.length < routes.length) layer.appendChild(document.createElementNS(SVG, "circle"));
      (this.viewport.axes ? routes : []).forEach((stays, k) => {
        const { at, colour } = placeAt(stays, (Math.max(0, now - began) / ROUND_MS) % 1);
        const [cx, cy] = this.viewport.toPixel(at);
        const values = { cx, cy, r: routes.length > 60 ? 4.5 : 8, fill: (plot.drawn?.dark && plot.darkColours[colour]) || colour };
        for (const [name, value] of Object.entries(values)) layer.children[k].setAttribute(name, value);
      });
      this.frame = requestAnimationFrame(draw);
    };
    this.frame = requestAnimationFrame(draw);
  }

  stop() {
    cancelAnimationFrame(this.frame);
    this.frame = undefined;
    this.layer.replaceChildren();
  }
}
