// Dragging the floor plan. Each drag says where two of its points go, which fixes a shift, a turn and a scale.
import { distance, encloses, shifted } from "./scene.js";

const KNOB_PIXELS = 24;
const middle = (a, b) => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];

// The handle that turns it. It is inside the top edge, so that it is in view when the picture fills the field.
export function knobOf(corners, unitsPerPixel) {
  const [centre, top] = [middle(corners[0], corners[2]), middle(corners[2], corners[3])];
  const share = Math.max(0.5, 1 - (KNOB_PIXELS * unitsPerPixel) / distance(centre, top));
  return [centre, centre.map((value, k) => value + share * (top[k] - value))];
}

// What a drag from this point does, as a function of where it has come to. Nothing if it misses the picture.
export function holdOf(corners, point, reach, unitsPerPixel) {
  const [centre, knob] = knobOf(corners, unitsPerPixel);
  if (distance(knob, point) <= 1.25 * reach) {
    return ([x, y]) => {
      const degrees = (Math.atan2(y - centre[1], x - centre[0]) * 180) / Math.PI;
      const square = 90 * Math.round(degrees / 90);
      const [angle, length] = [((Math.abs(degrees - square) < 2 ? square : degrees) * Math.PI) / 180, distance(centre, knob)];
      return { from: [centre, knob], to: [centre, [centre[0] + length * Math.cos(angle), centre[1] + length * Math.sin(angle)]] };
    };
  }
  const k = corners.findIndex((corner) => distance(corner, point) <= 1.25 * reach);
  if (k >= 0) {
    const [fixed, corner] = [corners[(k + 2) % 4], corners[k]];
    return (to) => {
      const scale = Math.max(0.02, distance(fixed, to) / distance(fixed, corner));
      return { from: [fixed, corner], to: [fixed, fixed.map((value, axis) => value + scale * (corner[axis] - value))] };
    };
  }
  const pair = [corners[0], corners[2]];
  return encloses(corners, point) && ((to) => ({ from: pair, to: shifted(pair, [to[0] - point[0], to[1] - point[1]]) }));
}
