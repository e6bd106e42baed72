// Plays the steps of a solve. Python sends them a window at a time, so playing needs no rerun for each step.
import { button, element, relabel } from "./dom.js";
import { Outbox } from "./outbox.js";
import { Plot, loadPlotly } from "./plot.js";

const SPEEDS = { Slow: 2600, Normal: 1300, Fast: 350 };

export default async function (host, first) {
  const Plotly = await loadPlotly(first.addresses);
  const root = Object.assign(element("div", "cp-player", host), { tabIndex: 0 });
  const controls = element("div", "cp-transport", root);
  const back = button(controls, "Back", () => jump(position - 1), { icon: "back" });
  const play = button(controls, "Play", () => setPlaying(!timer), { icon: "play", title: "Play or pause" });
  const forward = button(controls, "Forward", () => jump(position + 1), { icon: "forward" });
  const scrubber = Object.assign(element("input", "", controls), { type: "range", min: 0, ariaLabel: "Step" });
  const counter = element("span", "cp-counter", controls);
  const speed = Object.assign(element("select", "cp-button", controls), { ariaLabel: "Speed" });
  for (const name of Object.keys(SPEEDS)) speed.add(new Option(name, name, false, name === "Normal"));
  const phases = element("div", "cp-phases", root);
  const sentence = Object.assign(element("p", "cp-sentence", root), { role: "status" });
  const field = new Plot(Plotly, root, first.dark);
  const side = element("div", "cp-side", root);
  const meters = [element("div", "cp-bar cp-info", side), element("div", "cp-bar cp-good", side)];
  for (const meter of meters) meter.innerHTML = "<span></span><b></b><div><i></i></div>";
  const bars = new Plot(Plotly, side, first.dark);
  [field.frame.ariaLabel, bars.frame.ariaLabel] = ["The field so far", "Candidates"];

  const outbox = new Outbox();
  let [data, frames, position, timer] = [undefined, new Map(), 0, undefined];

  function show() {
    scrubber.value = position;
    counter.textContent = `Step ${position + 1} of ${data.count}`;
    [back.disabled, forward.disabled] = [position === 0, position === data.count - 1];
    const phase = data.phases.findLastIndex(([, start]) => start <= position);
    [...phases.children].forEach((chip, k) => (chip.ariaPressed = String(k === phase)));

    const ahead = Array.from({ length: Math.ceil(data.window / 2) }, (_, k) => position + k);
    const missing = ahead.find((k) => k < data.count && !frames.has(k));
    if (missing !== undefined && !outbox.pending.length) outbox.send({ replay: data.replay, want: missing });

    const frame = frames.get(position);
    if (!frame) return;
    sentence.textContent = frame.sentence;
    frame.meters.forEach(([label, value, share], k) => {
      const [name, number, track] = meters[k].children;
      [name.textContent, number.textContent, track.firstChild.style.width] = [label, value, `${100 * share}%`];
    });
    field.draw(frame.field);
    bars.draw(frame.bars);
  }

  function jump(to) {
    setPlaying(false);
    position = Math.max(0, Math.min(data.count - 1, to));
    show();
  }

  function setPlaying(on) {
    clearInterval(timer);
    if (on && position === data.count - 1) position = 0;
    timer = on ? setInterval(advance, SPEEDS[speed.value]) : undefined;
    relabel(play, on ? "Pause" : "Play", on ? "pause" : "play");
    if (on) show();
  }

  function advance() {
    if (frames.has(position + 1)) position += 1;
    if (position === data.count - 1) setPlaying(false);
    show();
  }

  scrubber.oninput = () => jump(Number(scrubber.value));
  speed.onchange = () => timer && setPlaying(true);
  root.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step && event.target !== scrubber && event.target !== speed) jump(position + step);
  });

  return {
    update(component) {
      outbox.update(component);
      const fresh = component.data.replay !== data?.replay;
      data = component.data;
      if (fresh) {
        [frames, position, scrubber.max] = [new Map(), 0, data.count - 1];
        setPlaying(false);
        phases.replaceChildren();
        for (const [name, start] of data.phases) button(phases, name, () => jump(start));
      }
      if (frames.size > 8 * data.window) frames = new Map([...frames].filter(([k]) => Math.abs(k - position) < data.window));
      data.frames.forEach((frame, k) => frames.set(data.start + k, frame));
      show();
    },
    destroy() {
      clearInterval(timer);
      field.destroy();
      bars.destroy();
      root.remove();
    },
  };
}
