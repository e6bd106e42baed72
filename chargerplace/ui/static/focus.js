// Runs when a menu's content arrives, after `menu` has been set to its key. A menu opened by the pointer is left alone.
const opener = document.querySelector(`.st-key-${menu} button`);
const deadline = Date.now() + 5000;

function enter() {
  const body = document.querySelector('[data-testid="stPopoverBody"]:has(.cp-focus)');
  const waiting = [opener, body].includes(document.activeElement) && document.activeElement.matches(":focus-visible");
  if (!waiting || Date.now() > deadline) return;
  const first = body?.querySelector('input, [role="tab"][aria-selected="true"]');
  first?.focus();
  if (document.activeElement !== first) requestAnimationFrame(enter);
}
enter();
