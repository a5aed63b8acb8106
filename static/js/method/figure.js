// One figure of the Method page, which comes as JSON inside its element.
import { DiagramView } from "../diagram/view.js";
import { loadPlotly } from "../lib/plotting.js";

export default async function mount(canvas, signal) {
  const figure = JSON.parse(canvas.querySelector("script").textContent);
  // The page is long, so the wheel scrolls it and not the figure. Only one that can be dragged zooms.
  const keepForPage = (event) => (figure.layout.dragmode && event.ctrlKey) || event.stopImmediatePropagation();
  canvas.addEventListener("wheel", keepForPage, { capture: true, passive: true });
  const Plotly = await loadPlotly();
  if (signal.aborted) return;
  new DiagramView(Plotly, canvas, signal).show(figure);
  canvas.dataset.drawn = "";
}
