// Labels that keep clear of the markers, of each other and of the edge.
import { distance } from "./scene.js";

const AROUND = [[0, 1], [0, -1], [0.3, 1], [-0.3, 1], [0.3, -1], [-0.3, -1], [1, 0], [-1, 0], [1, 1], [-1, 1], [1, -1], [-1, -1]];
const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
const nearestIn = (box, [x, y]) => [Math.max(box.left, Math.min(box.right, x)), Math.max(box.top, Math.min(box.bottom, y))];
const apart = (box, pixel) => distance(nearestIn(box, pixel), pixel);
const touches = (box, [pixel, radius]) => apart(box, pixel) < radius;

export class Labels {
  boxes = [];
  markers = [];

  constructor(width, height, fontSize, measure) {
    Object.assign(this, { width, height, fontSize, measure });
  }

  reserve(pixel, radius) {
    this.markers.push([pixel, radius]);
  }

  // A box and its lines, `gap` from a pixel and if possible in the direction `towards`. Short of room, a label is
  // broken at its dots, then cut to `short`, and then left out. It is never nearer to one of `rivals` than to its pixel.
  // If it stands off, or at a corner, `leader` is the place on it from which a line should lead to the pixel.
  place(text, short, pixel, gap, towards, rivals = []) {
    const along = ([dx, dy]) => dx * towards[0] + dy * towards[1];
    const suits = (side) => Math.abs(along(side)) + along(side) / 4 - 1.4 * Math.abs(side[0] * side[1]);
    const sides = AROUND.toSorted((a, b) => suits(b) - suits(a));
    const whole = [text.split("\n"), text.split(/\n| · /)];
    const further = [0, 0.3, 0.7, 1.4, 2.2].map((lines) => [whole, gap + lines * this.fontSize]);
    for (const [forms, away] of [...further, [[[short]], gap]]) {
      for (const side of sides) {
        for (const lines of forms) {
          const box = this.box(lines, pixel, away, side);
          if (!box || rivals.some((rival) => apart(box, rival) < apart(box, pixel) + this.fontSize / 2)) continue;
          this.boxes.push(box);
          return { ...box, lines, leader: apart(box, pixel) > gap + 2 ? nearestIn(box, pixel) : undefined };
        }
      }
    }
    return undefined;
  }

  box(lines, [x, y], away, [dx, dy]) {
    const [width, height] = [Math.max(...lines.map(this.measure)) + 2, 1.15 * this.fontSize * lines.length];
    const left = Math.max(2, Math.min(this.width - width - 2, x + dx * (away + width / 2) - width / 2));
    const top = y + dy * (away + height / 2) - height / 2;
    const box = { left, top, right: left + width, bottom: top + height };
    const taken = this.boxes.some((other) => overlap(box, other)) || this.markers.some((marker) => touches(box, marker));
    return top < 0 || box.bottom > this.height || taken ? undefined : box;
  }
}
