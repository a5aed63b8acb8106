// One figure of the Method page, which comes as JSON inside its element.
import { DiagramView } from "../diagram/view.js";
import { jsonIn } from "../lib/find.js";
import { loadPlotly } from "../lib/plotting.js";

/**
 * @param {HTMLElement} canvas
 * @param {AbortSignal} signal
 */
export default async function mount(canvas, signal) {
  const figure = /** @type {import("../diagram/types.js").Figure} */ (jsonIn(canvas));
  // The page is long, so the wheel scrolls it and not the figure. Only one that can be dragged zooms.
  /** @param {WheelEvent} event */
  const keepForPage = (event) => (figure.layout.dragmode && event.ctrlKey) || event.stopImmediatePropagation();
  canvas.addEventListener("wheel", keepForPage, { capture: true, passive: true });
  const Plotly = await loadPlotly();
  if (signal.aborted) return;
  new DiagramView(Plotly, canvas, signal).show(figure);
  canvas.dataset.drawn = "";
}
