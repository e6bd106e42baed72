// The editable field: its figure, and the traffic between the hand and Python.
import { button, element, relabel } from "./dom.js";
import { Journeys } from "./journeys.js";
import { KEYS_HINT, Keyboard } from "./keyboard.js";
import { drawLegend } from "./legend.js";
import { Outbox } from "./outbox.js";
import { drawOverlay } from "./overlay.js";
import { Plot, loadPlotly } from "./plot.js";
import { trackPointers } from "./pointer.js";
import { Rail } from "./rail.js";
import { Scene, sizeOf } from "./scene.js";
import { Hand } from "./tools.js";
import { onUndoKeys } from "./undo.js";
import { Viewport } from "./viewport.js";

const SELECTED_REST_MS = 80;
const LEGEND_ROW = { width: 620, height: 19 };

// A shape that was half drawn when the user left for another page.
let parked;

export default async function (host, first) {
  const root = Object.assign(element("div", "cp-field", host), { tabIndex: 0, role: "application", ariaLabel: "The field" });
  const rail = new Rail(root, { choose: (tool) => hand.choose(tool), order });
  const heading = element("div", "cp-heading", root);
  const [title, description] = [element("h2", "", heading), element("span", "", heading)];
  const plot = new Plot(await loadPlotly(first.addresses), root, first.dark, { scrollZoom: true });
  const overlay = plot.frame.appendChild(document.createElementNS("http://www.w3.org/2000/svg", "svg"));
  overlay.classList.add("cp-overlay");
  const legend = element("div", "cp-key", plot.frame);
  const thenSites = first.tools.includes("site") ? "\nThen choose Site, and drop places where a charger may stand." : "";
  const welcome = element("p", "cp-welcome", plot.frame, `Click anywhere to drop devices.${thenSites}`);
  const footer = element("div", "cp-footer", root);
  const hint = Object.assign(element("span", "", footer), { id: "cp-field-hint" });
  root.setAttribute("aria-describedby", hint.id);
  const status = Object.assign(element("span", "cp-unseen", root), { role: "status" });

  const [outbox, viewport] = [new Outbox(), new Viewport(plot)];
  const hand = new Hand(viewport, send, preview, refresh);
  const journeys = new Journeys(plot, viewport);
  const keyboard = new Keyboard(root, hand, viewport, { send, order, changed: refresh, tools: () => (data.scene ? data.tools : []) });
  const stopUndoKeys = onUndoKeys((type) => hand.scene && order(type));
  let data = first;
  let previous, waiting, resting, needsRest, lastShape, unsent, following, selecting;

  function send(edit) {
    if (!data.scene && !["undo", "redo", "budget"].includes(edit.type)) return;
    clearTimeout(resting);
    [needsRest, following, unsent] = [true, false, undefined];
    selecting = edit.type === "select";
    lastShape = edit.type === "wall" || edit.type === "zone" ? edit : undefined;
    outbox.send(edit);
    hand.scene.foresee(edit);
    refresh();
  }

  // Only the newest preview waits, and it leaves as soon as the one before has been answered.
  function preview(edit) {
    clearTimeout(resting);
    [needsRest, following, unsent] = [true, Boolean(edit), { type: "preview", edit }];
    sendPreview();
  }

  function sendPreview() {
    if (!unsent || outbox.pending.length) return;
    outbox.send(unsent);
    unsent = undefined;
  }

  // The budget's slider is elsewhere on the page, but its edits go the field's quick way.
  const slid = ({ detail: { edit, done } }) => (done ? send : preview)(edit);
  window.addEventListener("cp-slide", slid);

  // While a shape is being drawn, Undo and Delete take back its last corner.
  function order(type) {
    if (!hand.draft.length) send({ type });
    else if (type !== "redo") hand.takeBackCorner();
  }

  // Python answers a gesture with the field alone. This tells it when to bring the rest of the page up to date.
  // A crowded server asks for a longer wait, but a selection is made for the sake of its panel.
  function restSoon() {
    clearTimeout(resting);
    if (!needsRest || following || outbox.pending.length) return;
    resting = setTimeout(() => ((needsRest = false), outbox.send({ type: "rest" }), refresh()), selecting ? SELECTED_REST_MS : 1000 * data.restSeconds);
  }

  const finish = button(footer, "Finish", () => hand.finish(), { title: "Finish (Enter)" });
  finish.classList.add("cp-primary");
  const abandon = button(footer, "Cancel", () => hand.abandon(), { title: "Cancel (Esc)" });
  const play = button(footer, "Play", () => (journeys.playing ? journeys.stop() : journeys.play(), refresh()), { title: "Play the routes" });
  play.classList.add("cp-play");
  button(footer, "−", () => viewport.zoom(1 / 1.5), { title: "Zoom out" });
  button(footer, "+", () => viewport.zoom(1.5), { title: "Zoom in" });
  button(footer, "Fit", () => viewport.fit(), { title: "Show the whole field" });
  footer.append(...plot.corner.children);

  function refresh() {
    if (!hand.scene) return;
    const editing = outbox.pending.some((edit) => !["rest", "select", "preview"].includes(edit.type));
    const drawing = hand.draft.length > 0;
    rail.show(data.tools, hand.tool, Boolean(data.scene), {
      delete: drawing || sizeOf(hand.scene.selection) > 0,
      undo: drawing || editing || data.canUndo,
      redo: !drawing && (editing || data.canRedo),
    });
    [finish.hidden, abandon.hidden] = [!hand.canFinish, !drawing];
    play.hidden = !data.journeys.length;
    if (play.ariaPressed !== String(journeys.playing)) relabel(play, journeys.playing ? "Pause" : "Play", journeys.playing ? "pause" : "play");
    play.ariaPressed = String(journeys.playing);
    welcome.hidden = !data.scene || Boolean(data.sheet) || drawing || sizeOf(hand.scene.things) + hand.scene.added.length > 0;
    hint.textContent = !data.scene ? data.limit : keyboard.active && !drawing ? KEYS_HINT : hand.hint;
    if (status.textContent !== keyboard.status) status.textContent = keyboard.status;
    root.dataset.tool = hand.tool;
    root.classList.toggle("cp-aiming", Boolean(hand.scene.aiming()));
    root.dataset.settled = !needsRest && !outbox.pending.length;
    if (viewport.axes) drawOverlay(overlay, viewport, hand.scene, { ...hand, unit: data.unit, marked: data.marked, crosshair: keyboard.crosshair });
  }

  const pointers = trackPointers(plot.graph, viewport, {
    grab: (where) => (root.focus({ preventScroll: true }), hand.grab(where)),
    tap: (where) => hand.tap(where),
    hover: (point) => hand.hover(point),
    cancel: () => hand.cancel(),
    released: () => waiting && setTimeout(() => waiting && update(waiting)),
  });

  // The margins follow the width alone, so that no edit shifts the field.
  function adjust(layout, resized) {
    viewport.keep(layout, resized);
    layout.showlegend = layout.margin.autoexpand = false;
    layout.margin.t = 11 + LEGEND_ROW.height * Math.ceil(LEGEND_ROW.width / plot.frame.clientWidth);
  }

  let listening = false;
  plot.onDrawn = () => {
    if (!listening) {
      listening = true;
      plot.graph.on("plotly_relayout", () => ((viewport.zoomed = true), refresh()));
      plot.graph.on("plotly_relayouting", () => overlay.replaceChildren());
    }
    drawLegend(legend, plot.graph.data);
    refresh();
  };

  function update(component) {
    // Drawing in the middle of a pan would snap the view back.
    waiting = pointers.isPanning() ? component : undefined;
    if (waiting) return;
    data = component.data;
    outbox.update(component);
    sendPreview();
    journeys.show(data.journeys);
    hand.scene = new Scene(data);
    outbox.pending.forEach((edit) => hand.scene.foresee(edit));
    [title.textContent, description.textContent, heading.title] = [data.title, data.description, data.description];
    plot.name = data.title;

    const opened = data.viewKey !== previous?.viewKey;
    if (opened) {
      hand.abandon();
      hand.choose(data.scene && !sizeOf(data.scene) && data.tools.includes("device") ? "device" : data.tools[0]);
    }
    if (data.manual && !previous?.manual && data.scene) hand.choose("level");
    if (parked?.viewKey === data.viewKey && parked.session === data.session) hand.resume(parked);
    parked = undefined;
    if (lastShape && !outbox.pending.length) {
      // A refused shape comes back to be corrected.
      if (data.refused && !hand.draft.length) hand.resume(lastShape);
      lastShape = undefined;
    }
    if (!data.tools.includes(hand.tool) || !data.scene) hand.choose(data.scene ? data.tools[0] : "move");
    previous = data;
    viewport.wantsFit ||= opened;
    plot.draw(data.figure, adjust);
    if (viewport.wantsFit) viewport.fit();
    restSoon();
    refresh();
  }

  return {
    update,
    destroy() {
      if (hand.draft.length) parked = { type: hand.tool, points: hand.draft, viewKey: data.viewKey, session: data.session };
      clearTimeout(resting);
      window.removeEventListener("cp-slide", slid);
      stopUndoKeys();
      journeys.stop();
      pointers.stop();
      plot.destroy();
      root.remove();
    },
  };
}
