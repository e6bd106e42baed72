// The candidates of one step: ranked with their scores, or as buttons without them for a learner who guesses.
import { button, element } from "./dom.js";

const REMARKS = { winner: "taken", tied: "tied", "too dear": "too dear", "adds nothing": "adds nothing" };

export function drawRanking(parent, { candidates, byGain }, scoreTitle, guess) {
  parent.replaceChildren();
  if (!candidates.length) return;
  const table = element("div", "cp-ranking", parent);
  ["Candidate", "Cost", "Gain", scoreTitle].forEach((title, k) => {
    const decides = k === 3 - byGain;
    element("span", decides ? "cp-head cp-decides" : "cp-head", table, decides ? `${title} ▾` : title);
  });
  for (const one of candidates) {
    const tone = { winner: "marked", "too dear": "waste" }[one.state] ?? "muted";
    const name = element("span", `cp-name cp-tone-${tone}`, table, one.label);
    const remarks = [REMARKS[one.state], one.label === guess && "your guess"].filter(Boolean);
    if (remarks.length) element("small", "", name, remarks.join(", "));
    element("span", "", table, one.texts[0]);
    one.bars.forEach((length, k) => {
      const cell = element("span", `cp-cell cp-tone-${tone}${k === 1 - byGain ? " cp-decides" : ""}`, table, one.texts[k + 1]);
      cell.style.setProperty("--cp-share", `${100 * length}%`);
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
