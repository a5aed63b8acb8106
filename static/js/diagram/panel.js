// components/diagram.html: a DiagramView with its toolbar and legend. It keeps the choices in the address,
// and fetches the figure again whenever a live refresh names a better timetable.
import { parameter, setParameters } from "../lib/address.js";
import { formatClock, parseClock } from "../lib/clock.js";
import { html } from "../lib/dom.js";
import { dataOf, find } from "../lib/find.js";
import { gettext } from "../lib/language.js";
import { throttled } from "../lib/pacing.js";
import { loadPlotly } from "../lib/plotting.js";
import { required } from "../lib/required.js";
import { fetchSignedIn } from "../lib/session.js";
import { choiceIn, remember } from "./corridor-memory.js";
import { lineKeys, penKey } from "./legend.js";
import { DiagramView } from "./view.js";

/** @import { Figure } from "./types.js" */

/** @type {(button: HTMLElement) => boolean} */
const isPressed = (button) => button.ariaPressed === "true";

const REDRAW_REST_MS = 1000;
const SHARED = { headers: { "Psiweb-Max-Age": "5000" } }; // The address names the revisions, so any drawing of it will do.
const ADDRESS_REST_MS = 400; // Browsers refuse a page that rewrites its address too often.

/**
 * @param {HTMLElement} panel
 * @param {AbortSignal} signal
 */
export default async function mount(panel, signal) {
  /** @param {string} name */
  const part = (name) => find(`[data-${name}]`, panel);
  const toolbar = find(".toolbar", panel);
  const corridor = find("select[name=corridor]", toolbar);
  const [from, to] = [find("input[name=from]", toolbar), find("input[name=to]", toolbar)];
  const [axes, earlier] = [find("[name=axes]", toolbar), toolbar.querySelector("[name=earlier]")];
  const byStations = find("form#by-stations");
  let wantedUrl = "";
  let loadingUrl = "";
  let shownUrl = "";
  /** @type {DiagramView} Unset until the first figure has come. */
  let diagram;
  const gestures =
    panel.querySelector("[data-diagram-tools]") &&
    import("./gestures.js").then(({ default: begin }) => begin(panel, signal));

  function figureUrl() {
    const url = new URL(dataOf(part("figure-url"), "figureUrl"), location.href);
    if (corridor.value) url.searchParams.set("corridor", corridor.value);
    else
      for (const node of JSON.parse(dataOf(corridor.selectedOptions[0], "via"))) url.searchParams.append("via", node);
    if (isPressed(axes)) url.searchParams.set("axes", "swapped");
    if (earlier && isPressed(earlier)) url.searchParams.set("earlier", "1");
    return url.href;
  }

  async function load() {
    const url = (wantedUrl = figureUrl());
    if (url === shownUrl || url === loadingUrl) return;
    loadingUrl = url;
    const [Plotly, response] = await Promise.all([loadPlotly(), fetchSignedIn(url, SHARED), gestures]).finally(
      () => (loadingUrl = ""),
    );
    if (!response.ok) return say(gettext("The diagram could not be drawn. Reload the page to try again."));
    /** @type {Figure} */
    const figure = await response.json();
    if (signal.aborted || url !== wantedUrl) return;
    diagram ??= newView(Plotly);
    panel.dataset.source = shownUrl = url;
    diagram.show(figure);
    showTimes();
    describe(figure);
  }

  /** @param {PlotlyLibrary} Plotly */
  function newView(Plotly) {
    const view = new DiagramView(Plotly, part("canvas"), signal);
    const [start, end] = [parseClock(parameter("from")), parseClock(parameter("to"))];
    if (start !== null && end !== null && end > start) view.setView([start, end]);
    view.select(parameter("run"));
    return view;
  }

  /** @param {string} text */
  function say(text) {
    part("message").hidden = !text;
    required(part("message").firstElementChild).textContent = text;
  }

  /** @param {Figure} figure */
  function describe({ data, layout }) {
    const keys = lineKeys(diagram.trains);
    if (layout.shapes.length) keys.push(html("span", { class: "swatch" }, gettext("Single track")));
    for (const { name = "", meta } of data.filter(({ meta }) => meta.layer === "closures"))
      keys.push(html("span", { class: `swatch ${meta.closed ? "closed" : "restricted"}` }, name));
    if (data.some(({ meta }) => meta.layer === "couplings"))
      keys.push(html("span", { class: "swatch coupling" }, gettext("Splits or joins")));
    if (data.some(({ meta }) => meta.layer === "earlier")) keys.push(penKey(gettext("Earlier"), "#a9aeb9"));
    if (data.some(({ meta }) => meta.layer === "dropped")) keys.push(penKey(gettext("Gave way"), "#d9a0a4"));
    part("canvas").dataset.title = corridor.selectedOptions[0].textContent;
    part("legend").replaceChildren(...keys);
    say(diagram.trains.length ? "" : gettext("No train runs on this corridor on this day."));
    panel.dataset.trains = String(diagram.trains.length);
  }

  function showTimes() {
    [from.value, to.value] = diagram.view.map((minute) => formatClock(Math.round(minute)));
    from.ariaInvalid = to.ariaInvalid = null;
  }

  /** @param {HTMLInputElement} target */
  function readTimes(target) {
    const [start, end] = [parseClock(from.value), parseClock(to.value)];
    const length = diagram.view[1] - diagram.view[0];
    if (start === null || end === null) target.ariaInvalid = "true";
    else if (end > start) diagram.setView([start, end]);
    else diagram.setView(target === from ? [start, start + length] : [end - length, end]);
  }

  const rememberTimes = throttled(async () => setParameters({ from: from.value, to: to.value }), ADDRESS_REST_MS);
  /**
   * Listens once there is a diagram.
   * @type {<K extends keyof HTMLElementEventMap>(element: HTMLElement, type: K, listener: (event: HTMLElementEventMap[K]) => void) => void}
   */
  const on = (element, type, listener) => element.addEventListener(type, (event) => diagram && listener(event));
  on(panel, "diagram:view", () => {
    showTimes();
    rememberTimes();
  });
  on(panel, "diagram:pick", ({ detail: train }) => {
    diagram.select(train?.run);
    setParameters({ run: train?.run, corridor: corridor.value || null });
  });
  for (const field of [from, to]) on(field, "change", () => readTimes(field));
  on(part("whole-day"), "click", () => diagram.setView(diagram.figure.layout.meta.window));
  for (const button of panel.querySelectorAll("[data-zoom]"))
    on(button, "click", () => diagram.zoom(Number(button.dataset.zoom)));
  corridor.addEventListener("change", () => {
    setParameters(choiceIn(corridor));
    load();
  });
  axes.addEventListener("click", () => {
    axes.ariaPressed = String(!isPressed(axes));
    setParameters({ axes: isPressed(axes) ? "swapped" : null });
    load();
  });
  earlier?.addEventListener("click", () => {
    earlier.ariaPressed = String(!isPressed(earlier));
    setParameters({ earlier: isPressed(earlier) ? "1" : null });
    load();
  });
  byStations.addEventListener("submit", async (event) => {
    event.preventDefault();
    const choice = { corridor: null, via: new FormData(byStations).getAll("via").map(String).filter(Boolean) };
    setParameters(choice);
    await remember(corridor, choice);
    location.reload();
  });
  const reload = throttled(load, REDRAW_REST_MS);
  document.addEventListener("regions:refreshed", reload, { signal });
  document.addEventListener("editing:applied", load, { signal }); // One's own edit should not wait its turn.
  reload();
}
