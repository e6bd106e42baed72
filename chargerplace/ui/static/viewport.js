// Pixels and field coordinates, and a zoom that survives redrawing. This reads plotly's private _fullLayout.
export class Viewport {
  zoomed = false;
  wantsFit = true;

  constructor(plot) {
    this.plot = plot;
  }

  get axes() {
    const layout = this.plot.graph._fullLayout;
    return layout?.xaxis ? [layout.xaxis, layout.yaxis] : undefined;
  }

  pixelOf(event) {
    const box = this.plot.graph.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  contains(pixel) {
    return Boolean(this.axes?.every((axis, k) => pixel[k] >= axis._offset && pixel[k] <= axis._offset + axis._length));
  }

  toPixel(point) {
    return this.axes.map((axis, k) => axis._offset + axis._b + axis._m * point[k]);
  }

  toField(pixel) {
    return this.axes.map((axis, k) => axis.p2l(pixel[k] - axis._offset));
  }

  get unitsPerPixel() {
    return 1 / this.axes[0]._m;
  }

  // Without the digits that are finer than a pixel.
  rounded(values) {
    const digits = -Math.floor(Math.log10(this.unitsPerPixel));
    return values.map((value) => Number(digits > 0 ? value.toFixed(Math.min(digits, 100)) : Math.round(value)));
  }

  // Called before each drawing.
  keep(layout, resized) {
    layout.dragmode = "pan";
    if (this.wantsFit || (resized && !this.zoomed)) [this.wantsFit, this.zoomed] = [false, false];
    else [layout.xaxis.range, layout.yaxis.range] = this.axes.map((axis) => [...axis.range]);
  }

  fit() {
    this.wantsFit = true;
    this.plot.refresh(true);
  }

  // Magnify by a factor, and put the field point `anchor` at `pixel`.
  place(anchor, pixel, factor) {
    const [x, y] = this.axes.map((axis, k) => {
      const here = axis.p2l(pixel[k] - axis._offset);
      return axis.range.map((end) => anchor[k] + (end - here) / factor);
    });
    this.plot.Plotly.relayout(this.plot.graph, { "xaxis.range": x, "yaxis.range": y });
  }

  get middle() {
    return this.axes.map((axis) => axis._offset + axis._length / 2);
  }

  zoom(factor) {
    this.place(this.toField(this.middle), this.middle, factor);
  }

  reveal(point) {
    if (!this.contains(this.toPixel(point))) this.place(point, this.middle, 1);
  }
}
