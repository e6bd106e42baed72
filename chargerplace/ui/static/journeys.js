// Plays the moving devices along their routes, on a layer of its own and without the server.
const ROUND_MS = 12000;
const TRAVEL = 0.35;
const SVG = "http://www.w3.org/2000/svg";

// By how full the dot is: see figures/field/dots.py.
const TONES = ["cp-error", "cp-warning", "cp-good"];
const DOT = '<circle class="cp-dot" r="1"/><path d="M-1,0A1,1 0 0 0 1,0Z"/><circle class="cp-wait" r="1.5" pathLength="1" transform="rotate(-90)"/>';

// Where a device is at this share of its round, the fill of the stay that it is nearest to, and how much of its wait
// there is left. A round begins as the device leaves its first stay, so that Play sets everything going at once.
function placeAt(stays, round) {
  let [k, share] = [0, (round + (1 - TRAVEL) * stays[0][2]) % 1];
  while (k < stays.length - 1 && share >= stays[k][2]) share -= stays[k++][2];
  const [from, to] = [stays[k], stays[(k + 1) % stays.length]];
  const spent = share / (from[2] || 1);
  const gone = Math.min(1, Math.max(0, (spent - 1 + TRAVEL) / TRAVEL));
  const eased = gone * gone * (3 - 2 * gone);
  const at = [0, 1].map((axis) => from[axis] + eased * (to[axis] - from[axis]));
  return { at, fill: (eased < 0.5 ? from : to)[3], wait: Math.max(0, 1 - spent / (1 - TRAVEL)) };
}

export class Journeys {
  routes = [];

  constructor(plot, viewport) {
    Object.assign(this, { viewport, layer: plot.frame.appendChild(document.createElementNS(SVG, "svg")) });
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
      const { layer, routes } = this;
      while (layer.children.length > routes.length) layer.lastChild.remove();
      while (layer.children.length < routes.length) layer.insertAdjacentHTML("beforeend", `<g>${DOT}</g>`);
      (this.viewport.axes ? routes : []).forEach((stays, k) => {
        const { at, fill, wait } = placeAt(stays, Math.max(0, now - began) / ROUND_MS);
        const dot = layer.children[k];
        dot.setAttribute("class", TONES[fill]);
        dot.setAttribute("transform", `translate(${this.viewport.toPixel(at)}) scale(${routes.length > 60 ? 4.5 : 8})`);
        dot.lastChild.setAttribute("stroke-dasharray", `${wait} 1`);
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
