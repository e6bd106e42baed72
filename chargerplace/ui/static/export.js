// A figure as a file that stands alone: in light colours on white, with its caption, and every mark in its legend.
// figures/style.py says how a figure carries those.
const FONT = "Arial, Helvetica, sans-serif";
const [CAPTION_SIZE, LINE, SIDE] = [13, 17, 12];

export async function saveFigure(Plotly, { data, layout }, options) {
  // Text must be measured in a font that the picture can use, and it cannot use the page's.
  layout.font.family = FONT;
  layout.paper_bgcolor = "white";
  for (const image of layout.images ?? []) image.source = await asDataUri(image.source);
  for (const trace of data) if (trace.meta?.legend) Object.assign(trace, { name: trace.meta.legend, showlegend: true });
  let { height } = options;
  if (layout.meta?.caption) {
    const lines = wrapped(layout.meta.caption, options.width - 2 * SIDE);
    const room = LINE * lines.length + SIDE;
    const beneath = layout.xaxis.title?.text ? Math.max(55, layout.margin.b) : layout.margin.b;
    height += room;
    Object.assign(layout, { showlegend: true, margin: { ...layout.margin, b: beneath + room, autoexpand: true } });
    const place = { x: SIDE / options.width, xanchor: "left", y: (room - LINE) / height, yanchor: "bottom", yref: "container" };
    layout.title = { text: lines.join("<br>"), font: { size: CAPTION_SIZE }, ...place };
  }
  await Plotly.downloadImage({ data, layout }, { ...options, height });
}

function wrapped(text, width) {
  const pen = Object.assign(document.createElement("canvas").getContext("2d"), { font: `${CAPTION_SIZE}px ${FONT}` });
  const lines = [];
  for (const word of text.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length && pen.measureText(longer).width <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

async function asDataUri(address) {
  if (address.startsWith("data:")) return address;
  const reader = new FileReader();
  reader.readAsDataURL(await (await fetch(address)).blob());
  return new Promise((resolve) => (reader.onload = () => resolve(reader.result)));
}
