// Plays the steps of a solve. Python sends them a window at a time, so playing needs no rerun for each step.
import { drawBars, drawLegend } from "./bars.js";
import { Board } from "./board.js";
import { drawOptions, drawRanking } from "./candidates.js";
import { button, element, relabel } from "./dom.js";
import { Outbox } from "./outbox.js";
import { onPaging } from "./paging.js";
import { Plot, loadPlotly } from "./plot.js";

const SPEEDS = { Slow: 2600, Normal: 1300, Fast: 350 };

// It lasts across a change of scenario or algorithm.
let guessing = false;

export default function (host) {
  const root = element("div", "cp-lesson cp-player", host);
  const controls = element("div", "cp-transport", root);
  const back = button(controls, "Back", () => jump(position - 1), { icon: "back", title: "Back (Page Up)" });
  const play = button(controls, "Play", () => setPlaying(!timer), { icon: "play", title: "Play or pause" });
  const forward = button(controls, "Forward", () => turn(1), { icon: "forward", title: "Forward (Page Down)" });
  const guess = button(controls, "Guess first", () => setGuessing(!guessing), { title: "Hide the scores until you have guessed each pick" });
  const scrubber = Object.assign(element("input", "", controls), { type: "range", min: 0, ariaLabel: "Step" });
  const counter = element("span", "cp-counter", controls);
  const speed = Object.assign(element("select", "cp-button", controls), { ariaLabel: "Speed" });
  for (const name of Object.keys(SPEEDS)) speed.add(new Option(name, name, false, name === "Normal"));
  const sentence = Object.assign(element("p", "cp-sentence", root), { role: "status" });
  const [stage, side] = [element("div", "cp-stage", root), element("div", "cp-side", root)];
  const optionsAt = (site) => (asking() ? frames.get(position).candidates.filter((one) => one.site === site) : []);
  const board = new Board(stage, { canTap: (site) => optionsAt(site).length === 1, tap: (site) => answer(optionsAt(site)[0]) });
  const map = element("div", "cp-map", stage);
  const [legend, meters] = [element("div", "cp-legend", stage), element("div", "cp-scores", stage)];
  Object.assign(side, { role: "region", ariaLabel: "The listing and the candidates", tabIndex: 0 });
  const [phases, listing, candidates] = [element("div", "cp-phases", side), element("ol", "cp-listing", side), element("div", "cp-candidates", side)];

  const outbox = new Outbox();
  const stopPaging = onPaging(turn);
  // `answers` has the candidate that was guessed at each step, or null where the learner passed.
  let [data, frames, answers, position, timer, plot] = [undefined, new Map(), new Map(), 0, undefined, undefined];
  const asking = () => guessing && frames.get(position)?.stage === "pick" && !answers.has(position);
  const isRight = (one) => one?.state === "winner" || one?.state === "tied";

  function show() {
    scrubber.value = position;
    counter.textContent = `Step ${position + 1} of ${data.count}`;
    [back.disabled, forward.disabled, guess.ariaPressed] = [position === 0, position === data.count - 1, String(guessing)];
    const phase = data.phases.findLastIndex(([, start]) => start <= position);
    [...phases.children].forEach((chip, k) => (chip.ariaPressed = String(k === phase)));

    const needed = Array.from({ length: Math.ceil(data.window / 2) + 1 }, (_, k) => position + k - 1);
    const missing = needed.find((k) => k >= 0 && k < data.count && !frames.has(k));
    if (missing !== undefined && !outbox.pending.length) outbox.send({ replay: data.replay, want: missing });

    // While a pick is being guessed, the field is as it was before it.
    const [frame, seen] = [frames.get(position), frames.get(position - asking())];
    if (!frame || !seen) return;
    const line = asking() && frame.line === "pick" ? "score" : frame.line;
    [...listing.children].forEach((item, k) => (item.ariaCurrent = data.listing[k].role === line ? "step" : null));
    sentence.textContent = asking() ? `Which comes next? This pass goes by ${frame.goesBy}.` : verdict() + frame.sentence;
    sentence.classList.toggle("cp-asking", asking());
    drawBars(meters, seen.meters);
    if (asking()) drawOptions(candidates, frame, answer);
    else if (guessing && frame.stage === "start") candidates.replaceChildren();
    else drawRanking(candidates, frame, data.scoreTitle, answers.get(position)?.label);
    [board.frame.hidden, map.hidden] = [!seen.board, !seen.field];
    if (seen.board) board.show(seen.board);
    else showMap(seen.field);
  }

  async function showMap(figure) {
    plot ??= loadPlotly(data.addresses).then((Plotly) => new Plot(Plotly, map, data.dark));
    const [drawn, { data: traces, layout }] = [await plot, JSON.parse(figure)];
    // Markers follow the map's size. On a small one, names are written only when they are needed for a guess.
    const scale = Math.max(0.55, Math.min(1.5, map.clientHeight / 430));
    for (const part of traces.flatMap((trace) => [trace.marker, trace.textfont])) if (part?.size) part.size *= scale;
    const shown = traces.filter((trace) => trace.name !== "Names" || scale > 0.7 || asking());
    for (const trace of shown) if (trace.name === "Names") trace.textfont.size = Math.max(9, trace.textfont.size);
    Object.assign(drawn.frame, { role: "figure", ariaLabel: "The field so far" });
    drawn.draw(JSON.stringify({ data: shown, layout }));
  }

  function verdict() {
    const [mine, all] = [answers.get(position), [...answers.values()].filter(Boolean)];
    if (!guessing || !mine) return "";
    return `${isRight(mine) ? "Right" : "No"} (${all.filter(isRight).length} of ${all.length} so far). `;
  }

  function answer(candidate) {
    answers.set(position, candidate);
    show();
  }

  function turn(by) {
    if (by > 0 && asking()) answer(null);
    else jump(position + by);
  }

  function jump(to) {
    setPlaying(false);
    position = Math.max(0, Math.min(data.count - 1, to));
    show();
  }

  function setGuessing(on) {
    [guessing, answers] = [on, new Map()];
    jump(position + (on && frames.get(position + 1)?.stage === "pick"));
  }

  function setPlaying(on) {
    clearInterval(timer);
    const restarts = on && position === data.count - 1;
    if (restarts) position = 0;
    timer = on ? setInterval(advance, SPEEDS[speed.value]) : undefined;
    relabel(play, on ? "Pause" : "Play", on ? "pause" : "play");
    if (restarts) show();
    else if (on) advance();
  }

  function advance() {
    if (asking()) return;
    if (frames.has(position + 1)) position += 1;
    if (position === data.count - 1) setPlaying(false);
    show();
  }

  scrubber.oninput = () => jump(Number(scrubber.value));
  speed.onchange = () => timer && setPlaying(true);

  return {
    update(component) {
      outbox.update(component);
      const fresh = component.data.replay !== data?.replay;
      data = component.data;
      if (fresh) {
        [frames, answers, position, scrubber.max] = [new Map(), new Map(), 0, data.count - 1];
        setPlaying(false);
        phases.replaceChildren();
        for (const [name, start] of data.phases) button(phases, name, () => jump(start));
        listing.replaceChildren();
        for (const { text, indented } of data.listing) element("li", indented ? "cp-indented" : "", listing, text);
        drawLegend(legend, data.legend);
      }
      if (frames.size > 8 * data.window) frames = new Map([...frames].filter(([k]) => Math.abs(k - position) < data.window));
      data.frames.forEach((frame, k) => frames.set(data.start + k, frame));
      show();
    },
    destroy() {
      clearInterval(timer);
      stopPaging();
      board.destroy();
      plot?.then((made) => made.destroy());
      root.remove();
    },
  };
}
