// The picture of a slide: its board, chart, legend, bars, table and formula, and all of that as a file.
import { drawBars, drawLegend, drawTable, write } from "./bars.js";
import { Board } from "./board.js";
import { element } from "./dom.js";
import { Plot, loadPlotly } from "./plot.js";
import { FILE_FONT, saveImage, snapshot } from "./snapshot.js";

export class Stage {
  // `gestures` are those of a Board.
  constructor(parent, gestures) {
    const root = (this.root = element("div", "cp-stage", parent));
    this.pictures = element("div", "cp-pictures", root);
    this.board = new Board(this.pictures, gestures);
    this.chart = element("div", "cp-curve", this.pictures);
    const caption = element("div", "cp-caption", root);
    [this.legend, this.counters] = [element("div", "cp-legend", caption), element("div", "cp-counters", caption)];
    element("p", "cp-keys", caption, "The arrow keys move this point. With Shift, ten times as far.");
    this.refusal = Object.assign(element("p", "cp-refusal", caption), { role: "alert" });
    [this.bars, this.table, this.formula] = [element("div", "cp-scores", root), element("table", "cp-results", root), element("p", "cp-formula", root)];
  }

  show(data, settled) {
    const { board, chart } = (this.slide = data.slide);
    [this.board.frame.hidden, this.chart.hidden, this.pictures.hidden] = [!board, !chart, !board && !chart];
    this.root.classList.toggle("cp-bars-only", !board && !chart);
    drawLegend(this.legend, board?.legend ?? []);
    drawBars(this.bars, this.slide.bars);
    drawTable(this.table, this.slide.table);
    write(this.formula, this.slide.formula);
    if (chart) this.showChart(data);
    if (!board) return;
    this.board.frame.style.setProperty("--cp-shape", board.size[0] / board.size[1]);
    this.pictures.classList.toggle("cp-abreast", board.size[0] <= board.size[1]);
    this.board.show(board, settled);
  }

  async showChart({ addresses, dark, slide }) {
    this.plot ??= loadPlotly(addresses).then((Plotly) => new Plot(Plotly, this.chart, dark));
    const plot = await this.plot;
    Object.assign(plot.frame, { role: "figure", ariaLabel: slide.chart.label });
    plot.draw(slide.chart.figure, (layout) => (layout.font.size = this.chartFontSize));
  }

  get chartFontSize() {
    return parseFloat(getComputedStyle(this.chart).fontSize);
  }

  // In light colours on white whatever the theme, and in a font that the file can count on.
  async save(name, format) {
    const { slide } = this;
    const drawn = new Map(slide.chart ? [[this.chart, await this.chartForFile(slide.chart)]] : []);
    const redraw = () => (drawBars(this.bars, slide.bars), this.board.draw());
    this.root.classList.add("cp-on-paper");
    redraw();
    const svg = snapshot(this.root, slide.title, drawn);
    this.root.classList.remove("cp-on-paper");
    redraw();
    await saveImage(svg, name, format);
  }

  async chartForFile({ figure }) {
    const [{ Plotly }, { data, layout }] = [await this.plot, JSON.parse(figure)];
    Object.assign(layout.font, { family: FILE_FONT, size: this.chartFontSize });
    const [width, height] = [this.chart.clientWidth, this.chart.clientHeight];
    const text = await Plotly.toImage({ data, layout }, { format: "svg", width, height, imageDataOnly: true });
    const svg = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
    svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    return svg;
  }

  destroy() {
    this.board.destroy();
    this.plot?.then((plot) => plot.destroy());
  }
}
