// A light layer above the figure, for what must follow the hand at once: selection, drags and unconfirmed edits.
import { carried, distance, shifted } from "./scene.js";
import { knobOf } from "./sheet.js";

export function drawOverlay(svg, viewport, scene, { tool, drag, draft, cursor, unit, marked, crosshair }) {
  const shape = ({ kind, corners }, className, radius) => {
    const pixels = corners.map((corner) => viewport.toPixel(corner));
    const [x, y] = pixels[0];
    if (kind === "devices" && corners.length === 1) return `<circle class="${className}" cx="${x}" cy="${y}" r="${radius}"/>`;
    if (kind === "sites") {
      const half = radius * 1.2;
      return `<rect class="${className}" x="${x - half}" y="${y - half}" width="${2 * half}" height="${2 * half}" rx="2"/>`;
    }
    return `<${kind === "zones" ? "polygon" : "polyline"} class="${className} cp-path" points="${pixels.join(" ")}"/>`;
  };
  const handles = (corners) => corners.map((corner) => shape({ kind: "devices", corners: [corner] }, "cp-handle", 4.5));

  const selected = drag?.things ?? scene.selected();
  const moved = selected.map((thing) => ({ ...thing, corners: drag?.corners ?? shifted(thing.corners, drag?.by ?? [0, 0]) }));
  const parts = [
    ...scene.added.map((thing) => shape(thing, "cp-pending", 5)),
    ...scene.removed.map((thing) => shape(thing, "cp-removed", 9)),
    ...moved.map((thing) => shape(thing, "cp-selected", 10)),
    ...(drag?.by ? moved.map((thing) => shape(thing, "cp-pending", 5)) : []),
    ...(moved.length === 1 && moved[0].corners.length > 1 ? handles(moved[0].corners) : []),
  ];
  const numbered = (corners) => corners.map((corner) => viewport.toPixel(corner)).map(([x, y], k) => `<text class="cp-label" x="${x + 7}" y="${y - 7}">${k + 1}</text>`);
  if (moved.length === 1 && moved[0].kind === "devices" && moved[0].corners.length > 1) parts.push(...numbered(moved[0].corners));
  if (tool === "picture" && scene.sheet) {
    const corners = drag?.align ? carried(scene.sheet, drag.align) : scene.sheet;
    const [, knob] = knobOf(corners, viewport.unitsPerPixel);
    const squares = corners.map((corner) => shape({ kind: "sites", corners: [corner] }, "cp-handle", 4.5));
    parts.push(shape({ kind: "zones", corners }, "cp-aim"), ...squares, shape({ kind: "devices", corners: [knob] }, "cp-handle", 7));
  }
  const aim = !drag?.by && scene.aiming(viewport.unitsPerPixel);
  if (aim) {
    const to = drag?.aim ?? aim.to;
    parts.push(shape({ kind: "walls", corners: [aim.from, to] }, "cp-aim"), shape({ kind: "devices", corners: [to] }, "cp-handle", 7));
  }
  if (drag?.box) {
    const [[ax, ay], [bx, by]] = drag.box;
    parts.push(shape({ kind: "zones", corners: [[ax, ay], [bx, ay], [bx, by], [ax, by]] }, "cp-box"));
  }
  if (tool === "match") {
    const points = cursor && draft.length % 2 ? [...draft, cursor] : draft;
    const pairs = [points.slice(0, 2), points.slice(2)].filter((pair) => pair.length === 2);
    parts.push(...pairs.map((corners) => shape({ kind: "walls", corners }, "cp-aim")), ...handles(points));
  } else if (draft.length) {
    parts.push(shape({ kind: "walls", corners: cursor ? [...draft, cursor] : draft }, "cp-pending"), ...handles(draft));
  } else if (marked) {
    parts.push(shape({ kind: "walls", corners: marked }, "cp-pending"), ...handles(marked));
  }
  if (crosshair) parts.push(`<path class="cp-crosshair" d="M${viewport.toPixel(crosshair)}m-22,0h10m24,0h10m-22,-22v10m0,24v10"/>`);
  svg.innerHTML = parts.join("");
  if (tool !== "match" && draft.length && cursor && distance(draft.at(-1), cursor) > 0) {
    const [x, y] = viewport.toPixel(cursor);
    svg.insertAdjacentHTML("beforeend", `<text x="${x + 12}" y="${y - 10}"></text>`);
    svg.lastChild.textContent = `${Number(distance(draft.at(-1), cursor).toPrecision(3))} ${unit}`;
  }
}
