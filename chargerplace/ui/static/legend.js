// The field's legend, from its figure. Plotly's own takes more rows as marks appear, which would shift the field.
import { element } from "./dom.js";

const OUTLINES = {
  circle: "M-5,0a5,5 0 1 0 10,0a5,5 0 1 0-10,0",
  square: "M-5,-5h10v10h-10z",
  "square-x": "M-5,-5h10v10h-10zl10,10m0,-10l-10,10",
  diamond: "M0,-6L6,0L0,6L-6,0z",
  star: "M0,-7L2,-2H7L3,1L4,6L0,3L-4,6L-3,1L-7,-2H-2z",
};

function swatch({ mode, marker, line, fillcolor }) {
  const path = (d, fill, stroke, width, more = "") => `<path d="${d}" fill="${fill}" stroke="${stroke}" stroke-width="${width}" ${more}/>`;
  if (mode === "lines") return path(fillcolor ? "M-7,-5h14v10h-14z" : "M-8,0H8", fillcolor ?? "none", line.color ?? "none", Math.min(line.width, 2.5), line.dash ? 'stroke-dasharray="3 2"' : "");
  const symbol = marker.symbol ?? "circle";
  const outline = OUTLINES[symbol.replace("-open", "")] ?? OUTLINES.circle;
  if (symbol.includes("-open")) return path(outline, "none", marker.color, 1, 'transform="scale(1.4)"');
  const edged = (fill) => path(outline, fill, marker.line?.color ?? "none", marker.line?.width ?? 0);
  return marker.gradient ? edged(marker.gradient.color) + path("M-5,0a5,5 0 0 0 10,0z", marker.color, "none", 0) : edged(marker.color);
}

export function drawLegend(parent, traces) {
  const listed = traces.filter((trace) => trace.type.startsWith("scatter") && trace.showlegend !== false && trace.x.length);
  const entries = listed.reverse().map((trace) => [trace.name, swatch(trace)]);
  if (parent.cpEntries === String(entries)) return;
  parent.cpEntries = String(entries);
  parent.replaceChildren();
  for (const [name, mark] of entries) {
    element("span", "", parent, name).insertAdjacentHTML("afterbegin", `<svg viewBox="-8 -8 16 16" aria-hidden="true">${mark}</svg>`);
  }
}
