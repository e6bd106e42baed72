// The budget's slider. Streamlit's own reports only when it is let go; this one tells the field at every step.
import { element } from "./dom.js";

export default function (host) {
  const slider = Object.assign(element("input", "cp-slider", host), { type: "range", step: 1, ariaLabel: "Slide the budget" });
  let [step, held] = [1, false];
  const budget = () => Number((slider.valueAsNumber * step).toPrecision(14));
  const tell = (done) => {
    held = !done;
    slider.ariaValueText = String(budget());
    window.dispatchEvent(new CustomEvent("cp-slide", { detail: { edit: { type: "budget", value: budget() }, done } }));
  };
  slider.oninput = () => tell(false);
  // A drag that ends where it began sends no change.
  slider.onchange = slider.onpointerup = slider.onpointercancel = slider.onblur = () => held && tell(true);

  return {
    update({ data }) {
      if (held) return;
      step = data.step;
      Object.assign(slider, { min: data.least, max: data.most, value: data.levels });
      slider.ariaValueText = String(budget());
    },
    destroy: () => slider.remove(),
  };
}
