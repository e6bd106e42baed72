// The choices, sliders and buttons of a slide. They are kept while they stay the same, and so is a hand on a slider.
import { button, element } from "./dom.js";

const KINDS = {
  button(parent, { label }, act) {
    button(parent, label, () => act(), { title: "" });
    return () => {};
  },

  choice(parent, { label, options }, act) {
    const group = Object.assign(element("div", "cp-choice", parent), { role: "group", ariaLabel: label });
    if (label) element("span", "", group, label);
    const buttons = options.map((option, k) => button(group, option, () => act(k), { title: `${label} ${option}`.trim() }));
    return (chosen) => buttons.forEach((one, k) => (one.ariaPressed = String(k === chosen)));
  },

  slider(parent, { label, options }, act) {
    const row = element("label", "cp-slider", parent);
    const name = element("span", "", row);
    const input = Object.assign(element("input", "", row), { type: "range", min: 0, max: options.length - 1, ariaLabel: label });
    const tell = () => (name.textContent = `${label} = ${(input.ariaValueText = options[input.value])}`);
    input.oninput = () => (tell(), act(Number(input.value), true));
    return (chosen, settled) => ((settled || !name.textContent) && (input.value = chosen), tell());
  },
};

// `act(control, value, flowing)` hears of each use.
export function drawControls(parent, controls, settled, act) {
  const kept = JSON.stringify(controls.map(({ kind, label, options }) => [kind, label, options]));
  if (parent.cpKept !== kept) {
    const focused = [...parent.children].indexOf(document.activeElement);
    parent.replaceChildren();
    parent.cpKept = kept;
    parent.cpShow = controls.map((control, k) => KINDS[control.kind](parent, control, (...how) => act(k, ...how)));
    parent.children[Math.min(focused, controls.length - 1)]?.focus();
  }
  controls.forEach(({ chosen }, k) => parent.cpShow[k](chosen, settled));
}
