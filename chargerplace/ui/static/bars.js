// Coloured words, stacked bars, tables and legends, as the lessons' Python describes them.
import { element } from "./dom.js";

// **Bold**, [tone|coloured] and [up|raised] words. All of it goes in as text.
export function write(parent, text) {
  if (parent.cpText === text) return parent;
  parent.cpText = text;
  parent.replaceChildren();
  for (const part of text.split(/(\*\*.+?\*\*|\[[a-z]+\|.+?\])/)) {
    const [, bold, tone, coloured] = part.match(/^(?:\*\*(.+)\*\*|\[([a-z]+)\|(.+)\])$/) ?? [];
    if (bold) element("b", "", parent, bold);
    else if (tone === "up") element("sup", "", parent, coloured);
    else if (tone) element("b", `cp-term cp-tone-${tone}`, parent, coloured);
    else parent.append(part);
  }
  return parent;
}

export function drawBars(parent, bars) {
  parent.replaceChildren();
  for (const { label, value, scale, pieces, mark } of bars) {
    const row = element("div", "cp-score", parent);
    write(element("span", "", row), label);
    const track = element("div", "cp-track", row);
    element("b", "cp-value", row, value);
    const along = (amount) => (scale ? (100 * amount) / scale : 0);
    for (const { amount, tone, text } of pieces) {
      if (along(amount) > 0.01) element("i", `cp-tone-${tone}`, track, text).style.width = `${along(amount)}%`;
    }
    if (!mark) continue;
    const [line, at] = [element("div", "cp-mark", track), along(mark[0])];
    line.style.left = `${at}%`;
    if (mark[1]) element("span", "", line, mark[1]).style.translate = at < 20 ? "0" : at > 80 ? "-100%" : "-50%";
    row.classList.toggle("cp-marked", Boolean(mark[1]));
  }
  for (const piece of parent.querySelectorAll("i")) if (piece.scrollWidth > piece.clientWidth) piece.textContent = "";
}

export function drawTable(parent, table) {
  parent.replaceChildren();
  parent.hidden = !table;
  if (!table) return;
  const head = parent.createTHead().insertRow();
  for (const text of table.head) element("th", "", head, text).scope = "col";
  const body = parent.createTBody();
  table.rows.forEach((cells, k) => {
    const row = element("tr", k === table.chosen ? "cp-chosen" : "", body);
    for (const text of cells) element("td", text.startsWith("✓") ? "cp-met" : "", row, text);
  });
}

export function drawLegend(parent, entries) {
  parent.replaceChildren();
  for (const [symbol, text] of entries) {
    const entry = element("span", "", parent);
    element("i", `cp-key-${symbol}`, entry, symbol === "star" ? "★" : "");
    entry.append(text);
  }
}
