// The course: its navigation, and one slide at a time. Python makes each slide.
import { write } from "./bars.js";
import { drawControls } from "./controls.js";
import { button, element } from "./dom.js";
import { Outbox } from "./outbox.js";
import { onPaging } from "./paging.js";
import { saveFile } from "./snapshot.js";
import { Stage } from "./stage.js";
import { Storage } from "./storage.js";

const POLL_MS = 300;
const NOT_KEPT = "This browser lets the page keep nothing, so a reload loses your traps. Hand them in first.";

// They outlast a visit to another page.
const storage = new Storage();
let restoredSession;

export default function (host) {
  const root = element("div", "cp-lesson cp-course", host);
  const nav = Object.assign(element("nav", "cp-nav", root), { ariaLabel: "Steps" });
  const back = button(nav, "Back", () => turn(-1), { icon: "back", title: "Back (Page Up)" });
  const steps = element("div", "cp-steps", nav);
  const next = button(nav, "Next", () => turn(1), { icon: "forward", title: "Next (Page Down)" });
  next.classList.add("cp-primary");
  const story = Object.assign(element("div", "cp-story", root), { role: "region", ariaLabel: "The slide's words" });
  const [where, title, words] = [element("p", "cp-where", story), element("h1", "", story), element("div", "cp-words", story)];
  const [task, controls] = [element("p", "cp-task", story), element("div", "cp-controls", story)];
  const handing = element("div", "cp-controls cp-handing", story);
  button(handing, "Copy the link", () => whenSettled(copyLink), { title: "" }).classList.add("cp-primary");
  button(handing, "Save as a file", () => whenSettled(saveHomework), { title: "" });
  const address = Object.assign(element("input", "", handing), { readOnly: true, ariaLabel: "The link", onfocus: () => address.select() });
  const handed = Object.assign(element("p", "cp-note cp-good", handing), { role: "status" });
  const search = element("label", "cp-search", story);
  const [searched, searchStage] = [element("progress", "", search), element("span", "", search)];
  const note = Object.assign(element("p", "", story), { role: "status" });
  const notKept = element("p", "cp-note cp-warning", story);
  const exits = element("div", "cp-exits", story);
  const replay = button(exits, "Step-through", () => send({ type: "replay" }));
  const planner = Object.assign(element("a", "", exits, "Planner ↗"), { target: "_blank", title: "Open this field in the Planner, in a new tab. Your own work stays as it is." });
  const handIn = button(exits, "Hand in", () => send({ type: "go", position: data.handIn }), { title: "Hand in your traps and your rule" });
  for (const format of ["PNG", "SVG"]) {
    const save = () => stage.save(`${root.dataset.place} ${data.slide.title}`, format.toLowerCase());
    button(exits, format, save, { title: `Save this figure as ${format}` });
  }
  const stage = new Stage(root, {
    move: (point, to) => sendLatest({ type: "move", point, to }),
    tap: (point) => send({ type: "tap", point }),
    canTap: () => data.slide.tap,
    released: () => data.slide.board && stage.board.show(data.slide.board, settled()),
  });

  const outbox = new Outbox();
  let data, held, refused, poll, waiting;
  const settled = () => !outbox.pending.length && !held;
  const turn = (by) => send({ type: "turn", by });
  const whenSettled = (action) => (settled() ? action() : (waiting = action));
  const stopPaging = onPaging(turn);

  function send(message) {
    const all = [held, message && { position: data.position, ...message }];
    held = undefined;
    for (const one of all) if (one) outbox.send(one);
    root.dataset.settled = settled() && !data.searching;
  }

  // Of a drag, a slide or typing, only the latest value waits for Python's answer to the one before.
  function sendLatest(message) {
    if (!outbox.pending.length || (held && (held.point ?? held.control) !== (message.point ?? message.control))) send(message);
    else held = { position: data.position, ...message };
  }

  // A new session first gets what the browser has kept. This gives true until it has taken that.
  function isRestoring() {
    if (restoredSession !== data.session) {
      const saved = storage.read();
      [restoredSession, storage.last] = [data.session, undefined];
      if (Object.keys(saved).length) send({ type: "restore", saved });
    }
    return outbox.pending.some((message) => message.type === "restore");
  }

  // The clipboard's own interface is missing on a classroom's plain http address.
  async function copyLink() {
    address.select();
    const copied = await (navigator.clipboard?.writeText(address.value).then(() => true, () => false) ?? document.execCommand("copy"));
    handed.textContent = copied ? "The link is copied. Send it to your lecturer." : "The link is selected. Copy it, and send it to your lecturer.";
  }

  function saveHomework() {
    const { name, text } = data.slide.homework;
    saveFile(new Blob([text], { type: "application/json" }), `homework ${name}`, "json");
    handed.textContent = "The file is saved. Send it to your lecturer.";
  }

  function link(parent, position) {
    const [step, part] = data.places[position];
    const made = Object.assign(element("a", "", parent), { href: `Course?step=${step}&part=${part}`, cpPosition: position });
    made.onclick = (event) => !event.ctrlKey && !event.metaKey && (event.preventDefault(), send({ type: "go", position }));
    return made;
  }

  function showNavigation() {
    const { places, position } = data;
    const [step] = places[position];
    [back.disabled, next.disabled] = [position === 0, position === places.length - 1];
    if (!steps.children.length) {
      data.steps.forEach((name, k) => {
        const made = Object.assign(link(steps, places.findIndex(([one]) => one === k + 1)), { title: name });
        element("b", "", made, k + 1);
        element("span", "", made, ` ${name}`);
        element("i", "", made);
      });
    }
    [...steps.children].forEach((one, k) => (one.ariaCurrent = k + 1 === step ? "step" : null));
    steps.scrollLeft = steps.children[step - 1].offsetLeft - steps.clientWidth / 2;
    where.replaceChildren();
    element("span", "", where, `Step ${step} of ${data.steps.length} · ${data.steps[step - 1]}`);
    places.forEach(([one], k) => one === step && (link(where, k).ariaCurrent = k === position ? "true" : null));
  }

  function showTargets() {
    const met = new Map(data.targets);
    for (const dot of where.querySelectorAll("a")) {
      const isMet = Boolean(met.get(dot.cpPosition));
      Object.assign(dot, { className: isMet ? "cp-met" : "", ariaLabel: `Part ${data.places[dot.cpPosition][1]}${isMet ? ", target met" : ""}` });
    }
    [...steps.children].forEach((one, k) => {
      const own = data.targets.filter(([position]) => data.places[position][0] === k + 1);
      const count = own.filter(([, isMet]) => isMet).length;
      one.lastChild.textContent = count ? ` ✓${count < own.length ? `${count}/${own.length}` : ""}` : "";
    });
    task.classList.toggle("cp-met", Boolean(met.get(data.position)));
    handIn.hidden = !met.has(data.position);
    notKept.textContent = !storage.works && met.has(data.position) ? NOT_KEPT : "";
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
    while (words.children.length > slide.words.length) words.lastChild.remove();
    slide.words.forEach((text, k) => write(words.children[k] ?? element("p", "", words), text));
    write(task, slide.task);
    write(note, slide.note.text).className = `cp-note cp-${slide.note.kind}`;
    replay.title = data.example ? "Watch each pick on this field" : "Watch any algorithm, pick by pick";
    Object.assign(planner, { hidden: !data.example, href: `Course?example=${data.example}` });
    const act = (control, value, continuous) => (continuous ? sendLatest : send)({ type: "control", control, value });
    drawControls(controls, slide.controls.filter(({ kind }) => kind !== "counter"), settled(), act);
    drawControls(stage.counters, slide.controls.filter(({ kind }) => kind === "counter"), settled(), act);
    const url = slide.homework ? new URL(`Course?${slide.homework.query}`, document.baseURI).href : "";
    if (url !== address.value) [address.value, handed.textContent] = [url, ""];
    handing.hidden = !url;
    stage.show(data, settled());
  }

  return {
    update(component) {
      outbox.update(component);
      data = component.data;
      if (!outbox.pending.length) send();
      if (isRestoring()) return;
      storage.write(data.saved);
      const place = data.places[data.position].join(".");
      if (place !== root.dataset.place) {
        [stage.board.held, controls.cpKept, root.dataset.place, waiting] = [undefined, undefined, place, undefined];
        stage.board.early.clear();
        controls.replaceChildren();
        showNavigation();
        if (root.getBoundingClientRect().top < 0) root.scrollIntoView();
      }
      showSlide(data.slide);
      showTargets();
      showSearch();
      const [number, point, reason] = data.refusal ?? [];
      stage.refusal.textContent = reason ?? "";
      if (reason && number !== refused) stage.board.shake(point);
      [refused, root.dataset.settled] = [number, settled() && !data.searching];
      if (waiting && settled()) {
        waiting();
        waiting = undefined;
      }
    },
    destroy() {
      stopPaging();
      clearTimeout(poll);
      stage.destroy();
      root.remove();
    },
  };
}
