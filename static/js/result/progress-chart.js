// Objective and bound over the time of a solve. The figure comes in the live region #progress-figure.
import { onResize } from "../lib/dom.js";
import { find, jsonIn } from "../lib/find.js";
import { offerPicture } from "../lib/picture.js";
import { loadPlotly, themedLayout } from "../lib/plotting.js";
import { onThemeChange, token } from "../lib/theme-colors.js";

/**
 * @typedef {object} Figure
 * @property {(PlotlyTrace & { line: object, meta: { token: string } })[]} data
 * @property {PlotlyLayout & { xaxis: PlotlyAxis, yaxis: PlotlyAxis }} layout
 */

/**
 * @param {HTMLElement} element
 * @param {AbortSignal} signal
 */
export default async function mount(element, signal) {
  const Plotly = await loadPlotly();
  offerPicture(element);
  function draw() {
    if (!element.clientWidth) return;
    const { data, layout } = /** @type {Figure} */ (jsonIn(find("#progress-figure")));
    for (const trace of data) trace.line.color = token(trace.meta.token);
    for (const axis of [layout.xaxis, layout.yaxis]) axis.gridcolor = token("--line");
    const size = { width: element.clientWidth, height: element.clientHeight };
    Plotly.react(element, data, { ...layout, ...themedLayout(), ...size }, { staticPlot: true });
  }
  document.addEventListener("regions:refreshed", draw, { signal });
  onThemeChange(draw, signal);
  onResize(element, draw, signal);
  signal.addEventListener("abort", () => Plotly.purge(element));
}
