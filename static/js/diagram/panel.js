// components/diagram.html: a DiagramView with its toolbar and legend. It keeps the choices in the address,
// and fetches the figure again whenever a live refresh names a better timetable.
import { fetchSignedIn } from "../lib/session.js";
import { parameter, setParameters } from "../lib/address.js";
import { formatClock, parseClock } from "../lib/clock.js";
import { html } from "../lib/dom.js";
import { throttled } from "../lib/pacing.js";
import { loadPlotly } from "../lib/plotting.js";
import { lineKeys, penKey } from "./legend.js";
import { DiagramView } from "./view.js";

const REDRAW_REST_MS = 1000;
const SHARED = { headers: { "Psiweb-Max-Age": 5000 } }; // The address names the revisions, so any drawing of it will do.
const ADDRESS_REST_MS = 400; // Browsers refuse a page that rewrites its address too often.

export default async function mount(panel, signal) {
  const part = (name) => panel.querySelector(`[data-${name}]`);
  const { corridor, from, to, axes, earlier } = panel.querySelector(".toolbar").elements;
  const byStations = document.getElementById("by-stations");
  let wantedUrl;
  let loadingUrl;
  let shownUrl;
  let diagram;
  const gestures = part("diagram-tools") && import("./gestures.js").then(({ default: begin }) => begin(panel, signal));

  function figureUrl() {
    const url = new URL(part("figure-url").dataset.figureUrl, location);
    if (corridor.value) url.searchParams.set("corridor", corridor.value);
    else for (const node of JSON.parse(corridor.selectedOptions[0].dataset.via)) url.searchParams.append("via", node);
    if (axes.ariaPressed === "true") url.searchParams.set("axes", "swapped");
    if (earlier?.ariaPressed === "true") url.searchParams.set("earlier", "1");
    return url.href;
  }

  async function load() {
    const url = (wantedUrl = figureUrl());
    if (url === shownUrl || url === loadingUrl) return;
    loadingUrl = url;
    const [Plotly, response] = await Promise.all([loadPlotly(), fetchSignedIn(url, SHARED), gestures]).finally(() => (loadingUrl = null));
    if (!response.ok) return say("The diagram could not be drawn. Reload the page to try again.");
    const figure = await response.json();
    if (signal.aborted || url !== wantedUrl) return;
    diagram ??= newView(Plotly);
    panel.dataset.source = shownUrl = url;
    diagram.show(figure);
    showTimes();
    describe(figure);
  }

  function newView(Plotly) {
    const view = new DiagramView(Plotly, part("canvas"), signal);
    const [start, end] = [parseClock(parameter("from")), parseClock(parameter("to"))];
    if (start !== null && end > start) view.setView([start, end]);
    view.select(parameter("run"));
    return view;
  }

  function say(text) {
    part("message").hidden = !text;
    part("message").firstElementChild.textContent = text;
  }

  function describe({ data, layout }) {
    const keys = lineKeys(diagram.trains);
    if (layout.shapes.length) keys.push(html("span", { class: "swatch" }, "Single track"));
    if (data.some(({ meta }) => meta.layer === "closures")) keys.push(html("span", { class: "swatch closed" }, "Closed"));
    if (data.some(({ meta }) => meta.layer === "earlier")) keys.push(penKey("Earlier", "#a9aeb9"));
    part("canvas").dataset.title = corridor.selectedOptions[0].textContent;
    part("legend").replaceChildren(...keys);
    say(diagram.trains.length ? "" : "No train runs on this corridor on this day.");
    panel.dataset.trains = diagram.trains.length;
  }

  function showTimes() {
    [from.value, to.value] = diagram.view.map((minute) => formatClock(Math.round(minute)));
    from.ariaInvalid = to.ariaInvalid = null;
  }

  function readTimes({ target }) {
    const [start, end] = [parseClock(from.value), parseClock(to.value)];
    const length = diagram.view[1] - diagram.view[0];
    if (start === null || end === null) target.ariaInvalid = true;
    else if (end > start) diagram.setView([start, end]);
    else diagram.setView(target === from ? [start, start + length] : [end - length, end]);
  }

  const rememberTimes = throttled(async () => setParameters({ from: from.value, to: to.value }), ADDRESS_REST_MS);
  const on = (element, type, listener) => element.addEventListener(type, (event) => diagram && listener(event));
  on(panel, "diagram:view", () => {
    showTimes();
    rememberTimes();
  });
  on(panel, "diagram:pick", ({ detail: train }) => {
    diagram.select(train?.run);
    setParameters({ run: train?.run, corridor: corridor.value || null });
  });
  on(from, "change", readTimes);
  on(to, "change", readTimes);
  on(part("whole-day"), "click", () => diagram.setView(diagram.figure.layout.meta.window));
  for (const button of panel.querySelectorAll("[data-zoom]")) on(button, "click", () => diagram.zoom(button.dataset.zoom));
  corridor.addEventListener("change", () => {
    const via = corridor.selectedOptions[0].dataset.via;
    setParameters({ corridor: corridor.value || null, via: via && JSON.parse(via) });
    load();
  });
  axes.addEventListener("click", () => {
    axes.ariaPressed = axes.ariaPressed !== "true";
    setParameters({ axes: axes.ariaPressed === "true" ? "swapped" : null });
    load();
  });
  earlier?.addEventListener("click", () => {
    earlier.ariaPressed = earlier.ariaPressed !== "true";
    setParameters({ earlier: earlier.ariaPressed === "true" ? "1" : null });
    load();
  });
  byStations.addEventListener("submit", (event) => {
    event.preventDefault();
    setParameters({ corridor: null, via: new FormData(byStations).getAll("via").filter(Boolean) });
    location.reload();
  });
  const reload = throttled(load, REDRAW_REST_MS);
  document.addEventListener("regions:refreshed", reload, { signal });
  document.addEventListener("editing:applied", load, { signal }); // One's own edit should not wait its turn.
  reload();
}
