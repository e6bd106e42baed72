// A slide's figure as an SVG or PNG file: its boxes, words and drawings, each read from where the browser laid it out.
import { element } from "./dom.js";

const PAINT = ["fill", "fill-opacity", "stroke", "stroke-width", "stroke-opacity", "stroke-dasharray", "stroke-linecap", "stroke-linejoin", "opacity"];
const FONT = ["font-size", "font-weight", "font-style"];
const [MARGIN, TITLE] = [16, 44];
export const FILE_FONT = "Arial, Helvetica, sans-serif";

export function shape(tag, className, parent, attributes = {}, text = "") {
  const made = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [name, value] of Object.entries({ class: className, ...attributes })) made.setAttribute(name, value);
  made.textContent = text;
  return made;
}

// `drawn` has the SVG element that stands in for an element of the page, if any.
export function snapshot(stage, title, drawn) {
  const parts = [...stage.children].filter((part) => part.getClientRects().length);
  const boxes = parts.map((part) => part.getBoundingClientRect());
  const [left, top] = ["left", "top"].map((side) => Math.min(...boxes.map((box) => box[side])));
  const [right, bottom] = ["right", "bottom"].map((side) => Math.max(...boxes.map((box) => box[side])));
  const [width, height] = [right - left + 2 * MARGIN, bottom - top + TITLE + MARGIN].map(Math.ceil);
  const svg = shape("svg", "", document.createDocumentFragment(), { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": FILE_FONT });
  shape("rect", "", svg, { width, height, fill: "white" });
  shape("text", "", svg, { x: MARGIN, y: 0.7 * TITLE, "font-size": Math.min(22, (1.7 * width) / title.length), "font-weight": 700 }, title);
  const page = shape("g", "", svg, { transform: `translate(${MARGIN - left} ${TITLE - top})` });
  for (const part of parts) paint(part, page, drawn);
  return svg;
}

function paint(node, page, drawn) {
  if (node instanceof Text) return paintText(node, page);
  if (!node.getClientRects().length) return;
  const { x, y, width, height } = node.getBoundingClientRect();
  const drawing = drawn.get(node) ?? (node instanceof SVGElement && withStyles(node));
  if (drawing) {
    for (const [name, value] of Object.entries({ x, y, width, height })) drawing.setAttribute(name, value);
    return page.append(drawing);
  }
  for (const box of node.getClientRects()) paintBox(box, getComputedStyle(node), page);
  for (const child of node.childNodes) paint(child, page, drawn);
}

function paintBox({ x, y, width, height }, style, page) {
  const rx = style.borderTopLeftRadius.endsWith("%") ? width / 2 : parseFloat(style.borderTopLeftRadius);
  const [top, left, bottom] = ["Top", "Left", "Bottom"].map((side) => parseFloat(style[`border${side}Width`]));
  const fill = colour(style.backgroundColor);
  if (fill["fill-opacity"] || top) {
    const border = top ? { stroke: style.borderTopColor, "stroke-width": top } : {};
    shape("rect", "", page, { x: x + top / 2, y: y + top / 2, width: width - top, height: height - top, rx, ...fill, ...border });
  }
  if (!top && left) shape("rect", "", page, { x, y, width: left, height, ...colour(style.borderLeftColor) });
  if (!top && bottom) shape("rect", "", page, { x, y: y + height - bottom, width, height: bottom, ...colour(style.borderBottomColor) });
  // The key of a half-full device.
  if (style.backgroundImage.startsWith("linear")) shape("path", "", page, { d: `M${x},${y + rx}a${rx},${rx} 0 0 0 ${width},0`, fill: style.borderTopColor });
}

// As plain RGB and an opacity, which every drawing program reads.
function colour(computed) {
  const [red, green, blue, alpha = 1] = computed.match(/[\d.]+/g).map(Number);
  const scale = computed.startsWith("color(") ? 255 : 1;
  return { fill: `rgb(${[red, green, blue].map((value) => Math.round(value * scale))})`, "fill-opacity": alpha };
}

function paintText(node, page) {
  const [style, range, lines] = [getComputedStyle(node.parentElement), new Range(), []];
  for (const { 0: word, index } of node.data.matchAll(/\S+/g)) {
    range.setStart(node, index);
    range.setEnd(node, index + word.length);
    const box = range.getBoundingClientRect();
    if (Math.abs(lines.at(-1)?.box.top - box.top) < 2) lines.at(-1).words.push(word);
    else lines.push({ box, words: [word] });
  }
  const font = Object.fromEntries(FONT.map((name) => [name, style.getPropertyValue(name)]));
  for (const { box, words } of lines) shape("text", "", page, { x: box.left, y: box.top + 0.8 * box.height, ...font, ...colour(style.color) }, words.join(" "));
}

function withStyles(svg) {
  const copy = svg.cloneNode(true);
  const copies = copy.querySelectorAll("*");
  svg.querySelectorAll("*").forEach((original, k) => {
    const [style, isText] = [getComputedStyle(original), original.matches("text")];
    if (original.matches("g, tspan")) return;
    for (const name of isText ? [...PAINT, ...FONT, "text-anchor", "paint-order"] : PAINT) copies[k].setAttribute(name, style.getPropertyValue(name));
  });
  return copy;
}

export async function saveImage(svg, name, format) {
  let file = new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
  if (format === "png") {
    const image = Object.assign(new Image(), { src: URL.createObjectURL(file) });
    await image.decode();
    const canvas = Object.assign(document.createElement("canvas"), { width: 2 * image.width, height: 2 * image.height });
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    URL.revokeObjectURL(image.src);
    file = await new Promise((resolve) => canvas.toBlob(resolve));
  }
  saveFile(file, name, format);
}

export function saveFile(file, name, extension) {
  const stem = name.toLowerCase().match(/[\p{L}\p{N}]+/gu).join("-");
  const link = Object.assign(element("a", "", document.body), { href: URL.createObjectURL(file), download: `${stem}.${extension}` });
  link.click();
  link.remove();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
