// The course: the way through it, and one slide at a time. Python makes each slide, with the real solvers.
import { drawBars, drawLegend, write } from "./bars.js";
import { Board } from "./board.js";
import { drawControls } from "./controls.js";
import { button, element } from "./dom.js";
import { Outbox } from "./outbox.js";
import { onPaging } from "./paging.js";
import { Plot, loadPlotly } from "./plot.js";

const POLL_MS = 300;

export default function (host) {
  const root = element("div", "cp-lesson cp-course", host);
  const way = Object.assign(element("nav", "cp-way", root), { ariaLabel: "Steps" });
  const back = button(way, "Back", () => turn(-1), { icon: "back", title: "Back (Page Up)" });
  const steps = element("div", "cp-steps", way);
  const next = button(way, "Next", () => turn(1), { icon: "forward", title: "Next (Page Down)" });
  next.classList.add("cp-primary");
  const [story, stage] = [element("div", "cp-story", root), element("div", "cp-stage", root)];
  const [where, title, words] = [element("p", "cp-where", story), element("h1", "", story), element("div", "cp-words", story)];
  const [task, controls] = [element("p", "cp-task", story), element("div", "cp-controls", story)];
  const search = element("label", "cp-search", story);
  const [searched, searchStage] = [element("progress", "", search), element("span", "", search)];
  const note = Object.assign(element("p", "", story), { role: "status" });
  const exits = element("div", "cp-exits", story);
  const replay = button(exits, "", () => send({ type: "replay" }));
  const planner = Object.assign(element("a", "", exits, "Open in the Planner ↗"), { target: "_blank", title: "In a new tab. Your own work stays as it is." });
  const board = new Board(stage, {
    move: (point, to) => flow({ type: "move", point, to }),
    tap: (point) => send({ type: "tap", point }),
    canTap: () => data.slide.tap,
    released: () => data.slide.board && board.show(data.slide.board, settled()),
  });
  const chart = element("div", "cp-curve", stage);
  const caption = element("div", "cp-caption", stage);
  const [legend, refusal] = [element("div", "cp-legend", caption), Object.assign(element("p", "cp-refusal", caption), { role: "alert" })];
  const [bars, formula] = [element("div", "cp-scores", stage), element("p", "cp-formula", stage)];

  const outbox = new Outbox();
  let data, held, curve, refused, poll;
  const settled = () => !outbox.pending.length && !held;
  const turn = (by) => send({ type: "turn", by });
  const stopPaging = onPaging(turn);

  function send(message) {
    const all = [held, message && { position: data.position, ...message }];
    held = undefined;
    for (const one of all) if (one) outbox.send(one);
    root.dataset.settled = settled() && !data.searching;
  }

  // Of a drag or a slide, only the latest place waits for Python's answer to the one before.
  function flow(message) {
    if (!outbox.pending.length || (held && (held.point ?? held.control) !== (message.point ?? message.control))) send(message);
    else held = { position: data.position, ...message };
  }

  function link(parent, text, position, [step, part]) {
    const made = Object.assign(element("a", "", parent, text), { href: `Course?step=${step}&part=${part}` });
    made.onclick = (event) => !event.ctrlKey && !event.metaKey && (event.preventDefault(), send({ type: "go", position }));
    return made;
  }

  function showWay() {
    const { places, position } = data;
    const [step, part] = places[position];
    [back.disabled, next.disabled] = [position === 0, position === places.length - 1];
    if (!steps.children.length) {
      data.steps.forEach((name, k) => {
        const made = link(steps, "", places.findIndex(([one]) => one === k + 1), [k + 1, 1]);
        element("b", "", made, k + 1);
        element("span", "", made, name);
        made.ariaLabel = made.title = `Step ${k + 1}: ${name}`;
      });
    }
    [...steps.children].forEach((one, k) => (one.ariaCurrent = k + 1 === step ? "step" : null));
    where.replaceChildren(`Step ${step} of ${data.steps.length} · ${data.steps[step - 1]}`);
    places.forEach((place, k) => {
      if (place[0] === step) Object.assign(link(where, "", k, place), { ariaLabel: `Part ${place[1]}`, ariaCurrent: place[1] === part ? "true" : null });
    });
  }

  async function showCurve(figure) {
    curve ??= loadPlotly(data.addresses).then((Plotly) => new Plot(Plotly, chart, data.dark));
    const plot = await curve;
    plot.frame.ariaLabel = "Share of the best plan against L";
    plot.draw(figure, (layout) => (layout.font.size = parseFloat(getComputedStyle(chart).fontSize)));
  }

  // Python speaks only when asked, so a search is asked how far it has come.
  function showSearch() {
    clearTimeout(poll);
    search.hidden = !data.searching;
    if (!data.searching) return;
    [searched.value, searchStage.textContent] = data.searching;
    poll = setTimeout(() => settled() && send({ type: "poll" }), POLL_MS);
  }

  function showSlide(slide) {
    title.textContent = slide.title;
    write(task, slide.task);
    write(formula, slide.formula);
    write(note, slide.note.text).className = `cp-note cp-${slide.note.kind}`;
    replay.textContent = slide.replay ? "Watch each pick in Step-through" : "Step-through: watch any algorithm";
    Object.assign(planner, { hidden: !data.planner, href: `Course?example=${data.planner}` });
    drawControls(controls, slide.controls, settled(), (control, value, flowing) => (flowing ? flow : send)({ type: "control", control, value }));
    [board.frame.hidden, chart.hidden] = [!slide.board, !slide.curve];
    stage.classList.toggle("cp-bars-only", !slide.board && !slide.curve);
    drawLegend(legend, slide.board?.legend ?? []);
    drawBars(bars, slide.bars);
    if (slide.curve) showCurve(slide.curve);
    if (!slide.board) return;
    board.frame.style.setProperty("--cp-shape", slide.board.size[0] / slide.board.size[1]);
    board.show(slide.board, settled());
  }

  return {
    update(component) {
      outbox.update(component);
      const turned = component.data.position !== data?.position;
      data = component.data;
      if (!outbox.pending.length) send();
      if (turned) {
        [board.held, controls.cpKept, root.dataset.place] = [undefined, "", data.places[data.position].join(".")];
        board.early.clear();
        controls.replaceChildren();
        showWay();
        words.replaceChildren();
        for (const text of data.slide.words) write(element("p", "", words), text);
        if (root.getBoundingClientRect().top < 0) root.scrollIntoView();
      }
      showSlide(data.slide);
      showSearch();
      const [number, point, reason] = data.refusal ?? [];
      refusal.textContent = reason ?? "";
      if (reason && number !== refused) board.shake(point);
      [refused, root.dataset.settled] = [number, settled() && !data.searching];
    },
    destroy() {
      stopPaging();
      clearTimeout(poll);
      board.destroy();
      curve?.then((plot) => plot.destroy());
      root.remove();
    },
  };
}
