// A figure that may report clicks on its points. It is drawn only while it is in view.
import { element } from "./dom.js";
import { Outbox } from "./outbox.js";
import { Plot, loadPlotly } from "./plot.js";

export default async function (host, first) {
  const root = element("div", "cp-chart", host);
  root.style.height = `${first.height}px`;
  const plot = new Plot(await loadPlotly(first.addresses), root, first.dark);
  root.append(plot.corner);
  const outbox = new Outbox();
  let [data, visible] = [first, false];

  const draw = () => visible && plot.draw(data.figure);
  const watcher = new IntersectionObserver((entries) => ((visible = entries.at(-1).isIntersecting), draw()));
  watcher.observe(root);

  // Plotly's own click event depends on its throttled hover, and misses quick clicks and taps.
  const nearest = (event) => {
    const { xaxis, yaxis } = plot.graph._fullLayout ?? {};
    if (!data.clickable || !xaxis) return undefined;
    const box = plot.graph.getBoundingClientRect();
    const [x, y] = [event.clientX - box.left - xaxis._offset, event.clientY - box.top - yaxis._offset];
    let best = { distance: 30 };
    for (const trace of plot.graph.data) {
      trace.customdata?.forEach((picked, k) => {
        const distance = Math.hypot(xaxis.l2p(trace.x[k]) - x, yaxis.l2p(trace.y[k]) - y);
        if (distance < best.distance) best = { distance, picked };
      });
    }
    return best.picked;
  };
  plot.graph.addEventListener("pointermove", (event) => root.classList.toggle("cp-pointing", nearest(event) !== undefined));
  plot.graph.addEventListener("pointerdown", (down) => {
    const picked = nearest(down);
    if (picked === undefined || down.button !== 0) return;
    down.preventDefault(); // Or plotly would cover the page until the button is released.
    plot.graph.onpointerup = (up) => {
      plot.graph.onpointerup = null;
      if (nearest(up) === picked) outbox.send({ picked });
    };
  });

  return {
    update(component) {
      outbox.update(component);
      data = component.data;
      root.style.height = `${data.height}px`;
      Object.assign(plot.frame, { role: "figure", ariaLabel: data.label });
      draw();
    },
    destroy() {
      watcher.disconnect();
      plot.destroy();
      root.remove();
    },
  };
}
