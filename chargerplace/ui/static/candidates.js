// The candidates of one step: ranked with their scores, or as buttons without them for a learner who guesses.
import { button, element } from "./dom.js";

const REMARKS = { winner: "taken", tied: "tied", "too dear": "too dear" };

export function drawRanking(parent, { candidates, byRatio }, per, guess) {
  parent.replaceChildren();
  if (!candidates.length) return;
  const table = element("div", "cp-ranking", parent);
  ["Candidate", "Cost", "Gain", `Ratio, per ${per}`].forEach((title, k) => {
    const decides = k === 2 + byRatio;
    element("span", decides ? "cp-head cp-decides" : "cp-head", table, decides ? `${title} ▾` : title);
  });
  const most = ["gain", "per_unit"].map((key) => Math.max(...candidates.map((one) => one[key])) || 1);
  for (const one of candidates) {
    const tone = { winner: "marked", "too dear": "waste" }[one.state] ?? "muted";
    const name = element("span", `cp-name cp-tone-${tone}`, table, one.label);
    const remarks = [REMARKS[one.state], one.label === guess && "your guess"].filter(Boolean);
    if (remarks.length) element("small", "", name, remarks.join(", "));
    element("span", "", table, one.texts[0]);
    [one.gain, one.per_unit].forEach((value, k) => {
      const cell = element("span", `cp-cell cp-tone-${tone}${k === Number(byRatio) ? " cp-decides" : ""}`, table, one.texts[k + 1]);
      cell.style.setProperty("--cp-share", `${(100 * value) / most[k]}%`);
    });
  }
}

// In the sites' order, which gives nothing away.
export function drawOptions(parent, { candidates }, choose) {
  parent.replaceChildren();
  const options = element("div", "cp-options", parent);
  for (const one of candidates.toSorted((a, b) => a.site - b.site || a.cost - b.cost)) {
    button(options, `${one.label} · cost ${one.texts[0]}`, () => choose(one));
  }
}
