// comparing/diagrams.html: one diagram or two, which always show the same time and mark the same run.
import { parameter, setParameters } from "../lib/address.js";
import { formatClock, parseClock } from "../lib/clock.js";
import { find, jsonIn } from "../lib/find.js";
import { gettext } from "../lib/language.js";
import { throttled } from "../lib/pacing.js";
import { loadPlotly } from "../lib/plotting.js";
import { required } from "../lib/required.js";
import { lineKeys } from "./legend.js";
import { DiagramView } from "./view.js";

/** @import { Figure, View } from "./types.js" */

const ADDRESS_REST_MS = 400;

/**
 * @param {HTMLElement} section
 * @param {AbortSignal} signal
 */
export default async function mount(section, signal) {
  const Plotly = await loadPlotly();
  const panes = [...section.querySelectorAll("[data-figure]")];
  const diagrams = panes.map((pane) => {
    const diagram = new DiagramView(Plotly, find(".diagram-canvas", pane), signal);
    diagram.show(/** @type {Figure} */ (jsonIn(pane)));
    pane.dataset.trains = String(diagram.trains.length);
    return diagram;
  });
  const lead = required(diagrams.at(-1));
  const times = () => lead.view.map((minute) => formatClock(Math.round(minute)));
  const remember = throttled(async () => setParameters({ from: times()[0], to: times()[1] }), ADDRESS_REST_MS);

  let following = false;
  /**
   * @param {View} view
   * @param {EventTarget | null} [source]
   */
  function showEverywhere(view, source) {
    following = true;
    for (const diagram of diagrams) if (diagram.canvas !== source) diagram.setView(view);
    following = false;
  }
  const [start, end] = [parseClock(parameter("from")), parseClock(parameter("to"))];
  showEverywhere(start !== null && end !== null && end > start ? [start, end] : lead.view);

  section.addEventListener("diagram:view", ({ target, detail: view }) => {
    if (following) return;
    showEverywhere(view, target);
    remember();
  });
  section.addEventListener("diagram:pick", ({ detail: train }) => diagrams.forEach((one) => one.select(train?.run)));
  for (const button of section.querySelectorAll("[data-zoom]"))
    button.onclick = () => lead.zoom(Number(button.dataset.zoom));
  find("[data-whole-day]", section).onclick = () => lead.setView(lead.figure.layout.meta.window);

  const keys = lineKeys(diagrams.flatMap(({ trains }) => trains));
  find("[data-legend]", section).replaceChildren(
    ...(keys.length ? keys : [gettext("No train runs here on this day.")]),
  );
}
