// Runs on each page. It adds what Streamlit's containers and tabs cannot be told from Python.
if (!window.cpPageWatcher) {
  const ATTRIBUTES = {
    ".st-key-menu": { role: "navigation" },
    ".st-key-headline": { role: "status", "aria-live": "polite" },
    ".st-key-outcome": { role: "region", "aria-label": "Result", tabindex: 0 },
  };
  const behavior = () => (matchMedia("(prefers-reduced-motion: reduce)").matches ? "instant" : "smooth");
  let [frame, awaited] = [];

  const look = () => {
    frame = undefined;
    for (const [selector, attributes] of Object.entries(ATTRIBUTES)) {
      const found = document.querySelector(`${selector}:not([role])`);
      for (const [name, value] of found ? Object.entries(attributes) : []) found.setAttribute(name, value);
    }
    const result = awaited && document.querySelector(awaited);
    if (result) {
      awaited = undefined;
      result.scrollIntoView({ block: "center", behavior: behavior() });
      result.querySelector("input")?.focus({ preventScroll: true });
    }
  };
  window.cpPageWatcher = new MutationObserver(() => (frame ??= requestAnimationFrame(look)));
  window.cpPageWatcher.observe(document.body, { childList: true, subtree: true });
  look();

  // Streamlit's link that skips to the content leads to the field, if there is one.
  const skip = (event) => {
    const field = event.target.closest?.('[data-testid="stSkipToContent"]') && document.querySelector(".cp-field");
    if (!field) return;
    event.preventDefault();
    event.stopPropagation();
    field.focus();
  };
  document.addEventListener("click", skip, true);

  // The result of a click is in view. A button with the key "reveals-x" leads to the container with the key "x", and
  // tabs that are low in the window rise, so that there is room for their content.
  const reveal = ({ type, key, target }) => {
    const leadsTo = type === "click" && target.closest?.("button")?.closest('[class*="st-key-reveals-"]')?.className.match(/st-key-reveals-(\S+)/);
    if (leadsTo) awaited = `.st-key-${leadsTo[1]}`;
    const tabs = key !== "Tab" && key !== "Shift" && target.closest?.('.st-key-tables [role="tab"]')?.closest(".st-key-tables");
    if (tabs && tabs.getBoundingClientRect().top > innerHeight / 3) tabs.scrollIntoView({ behavior: behavior() });
  };
  for (const type of ["click", "keyup"]) document.addEventListener(type, reveal, true);
}
