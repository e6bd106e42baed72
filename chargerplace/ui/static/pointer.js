// Raw pointer events as taps, drags, and the pan and pinch of fingers. With a mouse, plotly pans and zooms by itself.
import { distance } from "./scene.js";

// `handler.grab` returns a drag ({move, end}), or nothing to let the view pan.
export function trackPointers(graph, viewport, handler) {
  const fingers = new Map();
  const listening = new AbortController();
  const on = (target, type, listener) =>
    target.addEventListener(type, listener, { capture: true, passive: false, signal: listening.signal });
  let press;

  const middle = () => [0, 1].map((k) => [...fingers.values()].reduce((sum, at) => sum + at[k], 0) / fingers.size);
  const spread = () => (fingers.size > 1 ? distance(...fingers.values()) : 1);
  let hold, frame;
  const takeHold = () => (hold = fingers.size && { anchor: viewport.toField(middle()), size: spread() * viewport.unitsPerPixel });
  const follow = () => {
    frame = undefined;
    if (hold) viewport.place(hold.anchor, middle(), fingers.size > 1 ? (spread() * viewport.unitsPerPixel) / hold.size : 1);
  };

  on(graph, "pointerdown", (event) => {
    const pixel = viewport.pixelOf(event);
    if (event.button !== 0 || !viewport.contains(pixel)) return;
    const touch = event.pointerType === "touch";
    if (touch) fingers.set(event.pointerId, pixel);
    takeHold();
    if (fingers.size > 1) {
      press = { ...press, moved: true, drag: undefined };
      return handler.cancel();
    }
    const where = { point: viewport.toField(pixel), reach: (touch ? 18 : 8) * viewport.unitsPerPixel, shift: event.shiftKey };
    press = { pixel, where, touch, drag: handler.grab(where) };
    // Without the mouse events that follow, plotly starts no pan of its own.
    if (press.drag || touch) event.preventDefault();
  });
  on(graph, "touchstart", (event) => event.stopPropagation());

  on(window, "pointermove", (event) => {
    if (!viewport.axes) return;
    const pixel = viewport.pixelOf(event);
    if (fingers.has(event.pointerId)) fingers.set(event.pointerId, pixel);
    if (!press) return handler.hover(viewport.contains(pixel) ? viewport.toField(pixel) : undefined);
    press.moved ||= distance(pixel, press.pixel) > (press.touch ? 9 : 4);
    if (press.moved && press.drag) press.drag.move(viewport.toField(pixel));
    else if (press.moved && press.touch) frame ??= requestAnimationFrame(follow);
  });

  const release = (event) => {
    fingers.delete(event.pointerId);
    takeHold();
    if (!press || fingers.size) return;
    const { moved, drag, where } = press;
    press = undefined;
    if (event.type === "pointercancel") handler.cancel();
    else if (!moved) handler.tap(where);
    else drag?.end();
    handler.released();
  };
  on(window, "pointerup", release);
  on(window, "pointercancel", release);

  return {
    isPanning: () => Boolean(press?.moved && !press.drag),
    stop: () => listening.abort(),
  };
}
