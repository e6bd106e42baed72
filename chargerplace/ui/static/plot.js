// One plotly figure in the page's theme, with buttons to save it.
import { button, element } from "./dom.js";
import { saveFigure } from "./export.js";

const INSTANT = { mode: "immediate", frame: { redraw: false, duration: 0 }, transition: { duration: 0 } };
let loading;

export function loadPlotly(addresses) {
  loading ??= new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = new URL(`${addresses.plotly}plotly.min.js`, document.baseURI).href;
    script.onload = () => resolve(window.Plotly);
    script.onerror = (error) => ((loading = undefined), script.remove(), reject(error));
    document.head.append(script);
  });
  return loading;
}

export class Plot {
  constructor(Plotly, parent, darkColours, config = {}) {
    Object.assign(this, { Plotly, darkColours });
    this.config = { displayModeBar: false, doubleClick: false, showTips: false, showAxisDragHandles: false, ...config };
    this.frame = element("div", "cp-plot", parent);
    this.graph = element("div", "cp-graph", this.frame);
    this.corner = element("div", "cp-corner", this.frame);
    for (const format of ["png", "svg"]) {
      const name = format.toUpperCase();
      button(this.corner, name, () => this.save(format), { title: `Save this figure as ${name}` });
    }
    this.sizes = new ResizeObserver(() => this.refresh());
    this.sizes.observe(this.frame);
    // Streamlit sends no event when the theme changes.
    this.themes = setInterval(() => this.drawn && this.isDark() !== this.drawn.dark && this.refresh(), 400);
  }

  isDark() {
    const [red, green, blue] = getComputedStyle(this.frame).color.match(/[\d.]+/g) ?? [];
    return Number(red) + Number(green) + Number(blue) > 384;
  }

  // `adjust` may change the layout just before each drawing.
  draw(text, adjust = () => {}) {
    Object.assign(this, { text, adjust });
    return this.refresh();
  }

  // One drawing at a time: plotly drops an animation that is overtaken, or plays it late over a newer figure.
  refresh(force = false) {
    this.forced ||= force;
    const next = () => ((this.queued = false), this.redraw());
    if (!this.queued) [this.queued, this.drawing] = [true, (this.drawing ?? Promise.resolve()).then(next, next)];
    return this.drawing;
  }

  async redraw() {
    const force = this.forced;
    const { clientWidth: width, clientHeight: height } = this.frame;
    if (!this.text || !width || !height) return;
    const [last, next] = [this.drawn, { text: this.text, dark: this.isDark(), width, height }];
    if (!force && last && Object.keys(next).every((key) => next[key] === last[key])) return;
    [this.drawn, this.forced] = [next, false];
    const swaps = next.dark ? Object.entries(this.darkColours) : [];
    const { data, layout } = JSON.parse(swaps.reduce((text, [a, b]) => text.replaceAll(`"${a}"`, `"${b}"`), this.text));
    delete layout.meta; // The caption is for saving, and changes with every plan.
    this.frame.classList.toggle("cp-dark", next.dark);
    this.adjust(Object.assign(layout, { width, height }), Boolean(last) && (last.width !== width || last.height !== height));
    // If only the points have changed, an animation of no length draws them in half the time, by leaving the rest.
    // That includes the axes, so it suits only figures whose ranges are given. It also keeps whatever the new
    // traces leave out, so they must have the same attributes as the old ones, at every depth.
    const ranged = ["xaxis", "yaxis", ...Object.keys(layout).filter((key) => /^[xy]axis/.test(key))].every((key) => layout[key]?.range);
    const skeleton = JSON.stringify([layout, data.map((trace) => [trace.type, trace.name, outline(trace)])]);
    const pointsOnly = ranged && skeleton === this.skeleton && !force && data.every((trace) => trace.type === "scatter");
    data.forEach((trace, k) => (trace.uid = `-${k}`));
    const texts = data.map((trace) => JSON.stringify(trace));
    const traces = [...data.keys()].filter((k) => texts[k] !== this.texts?.[k]);
    Object.assign(this, { skeleton, texts });
    const frame = { data: traces.map((k) => data[k]), traces };
    if (pointsOnly) await this.animate(frame);
    else await this.react(data, layout);
    this.onDrawn?.();
  }

  // An animation of some traces moves them in the stack, so they are put back.
  async animate(frame) {
    await this.Plotly.animate(this.graph, frame, INSTANT).catch(() => {});
    let above = null;
    for (const { uid } of this.graph.data?.toReversed() ?? []) {
      const group = this.graph.querySelector(`.scatterlayer > .trace${uid}`);
      if (group && above?.parentNode === group.parentNode && group.nextSibling !== above) above.before(group);
      above = group ?? above;
    }
  }

  // When a legend wraps anew, plotly changes the top margin but places the legend by the old one.
  async react(data, layout) {
    const top = () => this.graph._fullLayout?._size.t;
    const before = top();
    await this.Plotly.react(this.graph, data, layout, this.config);
    if (before && top() && top() !== before) await this.Plotly.redraw(this.graph);
  }

  // The picture shows the present view.
  save(format) {
    const figure = JSON.parse(this.text);
    this.adjust(figure.layout, false);
    const filename = (this.name || this.frame.ariaLabel || "figure").replace(/[^\p{L}\p{N}]+/gu, "-").toLowerCase();
    const { width, height } = this.drawn;
    return saveFigure(this.Plotly, figure, { format, filename, width, height, scale: format === "png" ? 2 : 1 });
  }

  destroy() {
    clearInterval(this.themes);
    this.sizes.disconnect();
    this.text = undefined;
    const purge = () => this.Plotly.purge(this.graph);
    (this.drawing ?? Promise.resolve()).then(purge, purge); // A drawing that is under way would fail on a purged graph.
  }
}

// The names of an object's attributes, and which of them are lists.
function outline(value) {
  if (Array.isArray(value)) return value.length ? "list" : "empty";
  return value && typeof value === "object" ? Object.entries(value).map(([key, part]) => [key, outline(part)]) : "";
}
