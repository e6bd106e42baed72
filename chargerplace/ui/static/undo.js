// Ctrl+Z and Ctrl+Y act on the plan wherever the focus is. Only text that is still being typed is the browser's to undo:
// once it is entered, undoing the box alone would leave it at odds with the plan.
import { element } from "./dom.js";
import { Outbox } from "./outbox.js";

// `order` is given "undo" or "redo". Returns a function that stops listening.
export function onUndoKeys(order) {
  const listening = new AbortController();
  const on = (type, listener) => document.addEventListener(type, listener, { capture: true, signal: listening.signal });
  let typed;
  on("beforeinput", ({ target }) => (typed = typed?.box === target ? typed : { box: target, entered: target.value }));
  on("focusout", () => (typed = undefined));
  on("keydown", (event) => {
    const [{ target }, key, control] = [event, event.key?.toLowerCase(), event.ctrlKey || event.metaKey];
    if (key === "enter" && (control || !target.matches("textarea"))) typed = undefined;
    const typing = target.matches(".gdg-input") || (typed?.box === target && typed.entered !== target.value);
    if (!control || event.altKey || (key !== "z" && key !== "y") || typing) return;
    event.preventDefault();
    event.stopPropagation();
    order(key === "y" || event.shiftKey ? "redo" : "undo");
  });
  return () => listening.abort();
}

// The view for a page that edits the plan but has no field.
export default function (host) {
  const outbox = new Outbox();
  element("span", "cp-unseen", host);
  return { update: (component) => outbox.update(component), destroy: onUndoKeys((type) => outbox.send({ type })) };
}
