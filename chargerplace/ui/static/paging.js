// A presenter's keys, wherever the focus is, unless it is in something that has a use for them.
const TURNS = { PageDown: 1, PageUp: -1, ArrowRight: 1, ArrowLeft: -1 };

export function onPaging(turn) {
  const listener = (event) => {
    const [by, { target }] = [TURNS[event.key], event];
    const busy = event.key.startsWith("Arrow") ? target.matches?.("input, select") : target.ariaExpanded === "true";
    if (!by || busy || event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    turn(by);
  };
  document.addEventListener("keydown", listener);
  return () => document.removeEventListener("keydown", listener);
}
