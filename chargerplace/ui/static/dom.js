// Building elements. Text always goes in as text.
export function element(tag, className, parent, text = "") {
  const made = Object.assign(document.createElement(tag), { className, textContent: text });
  parent.append(made);
  return made;
}

const ICONS = {
  move: "M6 3l13 9-6 1.5L10 20z",
  device: "M15 14a5 5 0 1 1-10 0 5 5 0 0 1 10 0M19 3v6M16 6h6",
  fill: "M4 4h16v16H4zM9 9h.1M15 9h.1M9 15h.1M15 15h.1",
  site: "M5 9h10v10H5zM19 3v6M16 6h6",
  box: "M4 8V4h4M11 4h2M16 4h4v4M20 11v2M20 16v4h-4M13 20h-2M8 20H4v-4M4 13v-2",
  level: "M6 19v-5M12 19V9M18 19V4",
  wall: "M4 20V6h10v8h6",
  zone: "M5 5h14v14H5zM5 12l7-7M5 19L19 5M12 19l7-7",
  scale: "M3 12h18M3 8v8M21 8v8M9 10v2M15 10v2",
  route: "M5 18l5-9 5 6 4-9M4 18h2M18 6h2",
  picture: "M4 5h16v14H4zM4 16l5-5 5 5 2-2 4 4",
  match: "M4 8h11l-3-3M20 16H9l3 3M19 7v2M5 15v2",
  delete: "M5 7h14M9 7V4h6v3M7 7l1 13h8l1-13",
  undo: "M9 5L4 10l5 5M4 10h11a4.5 4.5 0 0 1 0 9h-4",
  redo: "M15 5l5 5-5 5M20 10H9a4.5 4.5 0 0 0 0 9h4",
  play: "M8 5l11 7-11 7z",
  pause: "M8 5v14M16 5v14",
  back: "M15 6l-6 6 6 6",
  forward: "M9 6l6 6-6 6",
};

export function relabel(button, label, icon) {
  button.innerHTML = icon ? `<svg viewBox="0 0 24 24" aria-hidden="true"><path d="${ICONS[icon]}"/></svg>` : "";
  button.append(label);
}

export function button(parent, label, action, { icon, title } = {}) {
  const made = element("button", "cp-button", parent);
  relabel(made, label, icon);
  made.title = title ?? label;
  if (label.length === 1) made.ariaLabel = title;
  made.onclick = action;
  return made;
}
