// The controls of a slide. They are kept while they stay the same, and so is a hand on a slider or in a line of text.
import { button, element } from "./dom.js";

// Each makes its elements, and gives a function that shows the control's present state.
const KINDS = {
  button(parent, { label }, act) {
    button(parent, label, () => act(), { title: "" });
    return () => {};
  },

  choice(parent, { label, options }, act) {
    const group = Object.assign(element("div", "cp-choice", parent), { role: "group", ariaLabel: label });
    element("span", "", group, label);
    const buttons = options.map((option, k) => button(group, option, () => act(k), { title: `${label} ${option}` }));
    return ({ chosen }) => buttons.forEach((one, k) => (one.ariaPressed = String(k === chosen)));
  },

  slider(parent, { label, options }, act) {
    const row = element("label", "cp-slider", parent);
    const name = element("span", "", row);
    const input = Object.assign(element("input", "", row), { type: "range", min: 0, max: options.length - 1, ariaLabel: label });
    const tell = () => (name.textContent = `${label} = ${(input.ariaValueText = options[input.value])}`);
    input.oninput = () => (tell(), act(Number(input.value), true));
    return ({ chosen }, settled) => ((settled || !name.textContent) && (input.value = chosen), tell());
  },

  counter(parent, { label, options }, act) {
    const group = Object.assign(element("div", "cp-choice", parent), { role: "group", ariaLabel: `Number of ${label}` });
    let index;
    const step = (by) => () => (show(index + by), act(index));
    const fewer = button(group, "−", step(-1), { title: `Fewer ${label}` });
    const count = element("span", "", group);
    const more = button(group, "+", step(1), { title: `More ${label}` });
    function show(next) {
      index = next;
      [count.textContent, fewer.disabled, more.disabled] = [`${options[index]} ${label}`, index === 0, index === options.length - 1];
    }
    return ({ chosen }, settled) => (settled || index === undefined) && show(chosen);
  },

  entry(parent, { label, longest, submit }, act) {
    const form = element("form", "cp-entry", parent);
    const input = Object.assign(element("input", "", element("label", "", form, label)), { maxLength: longest, spellcheck: false, autocapitalize: "off", autocomplete: "off" });
    if (submit) button(form, submit, null, { title: "" });
    else input.oninput = () => act(input.value, true);
    input.onchange = () => act(input.value);
    form.onsubmit = (event) => (event.preventDefault(), act(input.value));
    const mistake = Object.assign(element("p", "cp-note cp-error", form), { role: "alert" });
    let shown;
    return ({ text, error }, settled) => {
      [mistake.textContent, input.ariaInvalid] = [error, String(Boolean(error))];
      if (shown === undefined || (settled && text !== shown && document.activeElement !== input)) input.value = text;
      shown = text;
    };
  },
};

// `act(label, value, continuous)` hears of each use.
export function drawControls(parent, controls, settled, act) {
  const keys = controls.map(({ kind, label, options }) => JSON.stringify([kind, label, options]));
  if (parent.cpKept !== keys.join()) {
    const focused = [...parent.children].findIndex((child) => child.contains(document.activeElement));
    const again = keys.indexOf(parent.cpKeys?.[focused]);
    parent.replaceChildren();
    [parent.cpKept, parent.cpKeys] = [keys.join(), keys];
    parent.cpShow = controls.map((control) => KINDS[control.kind](parent, control, (...how) => act(control.label, ...how)));
    const next = parent.children[again < 0 ? Math.min(focused, 0) : again];
    (next?.querySelector("input, button") ?? next)?.focus();
  }
  controls.forEach((control, k) => parent.cpShow[k](control, settled));
}
