// A figure from solver/reports/heat_map.py. Where the page has a journey to choose, a click on a cell chooses it.
import { html, onResize } from "../lib/dom.js";
import { find, jsonIn } from "../lib/find.js";
import { figure, gettext } from "../lib/language.js";
import { offerPicture } from "../lib/picture.js";
import { CONFIG, escapeLabel, loadPlotly, themedLayout } from "../lib/plotting.js";
import { shortened, textWidth } from "../lib/text.js";
import { onThemeChange, token } from "../lib/theme-colors.js";

const LABEL_PITCH = 13;
const TALLEST_CELL = 28;
const HIGHEST = 900;
const LONGEST_NAME = 34;

/**
 * @typedef {object} Figure
 * @property {(PlotlyTrace & { z: number[][] })[]} data The values, and perhaps which cells are lost (1) or new (-1).
 * @property {{ meta: { rows: string[], columns: string[], ids: string[], unit: string, difference: boolean } }} layout
 */

/** @type {(names: string[], room: number, longest: number) => { axis: PlotlyAxis, width: number }} */
function ticks(names, room, longest) {
  const step = Math.ceil((names.length * LABEL_PITCH) / room);
  const tickvals = [...names.keys()].filter((index) => index % step === 0);
  const texts = tickvals.map((index) => shortened(names[index], longest));
  const width = Math.max(...texts.map((text) => textWidth(text, "10px")));
  const axis = { tickvals, ticktext: texts.map(escapeLabel), tickfont: { size: 10 }, fixedrange: true };
  return {
    axis: { ...axis, ticks: "", showgrid: false, zeroline: false, automargin: false, ticklabelstandoff: 4 },
    width,
  };
}

/** @type {(...names: string[]) => [number, string][]} */
const scale = (...names) => names.map((name, index) => [index / (names.length - 1), token(name)]);

/**
 * @param {HTMLElement} element
 * @param {AbortSignal} signal
 */
export default async function mount(element, signal) {
  const { data, layout } = /** @type {Figure} */ (jsonIn(element));
  const { rows, columns, unit, difference } = layout.meta;
  const plot = find(".heat-plot", element);
  const tip = element.appendChild(html("div", { class: "diagram-tip", hidden: "" }));
  const origin = document.querySelector("select[name=origin]");
  const destination = document.querySelector("select[name=destination]");
  const Plotly = await loadPlotly();

  let width = 0;
  function draw() {
    width = element.clientWidth;
    const longest = width < 600 ? 14 : LONGEST_NAME;
    const upright = columns.some((name) => name.length > 4);
    const pitch = upright ? Math.min((width - 200) / columns.length, HIGHEST / rows.length) : 3000 / rows.length;
    const height = rows.length * Math.min(pitch, upright ? TALLEST_CELL : 16);
    const y = ticks(rows, height, longest);
    const margin = { l: y.width + 10, r: 56, t: 0, b: 4, autoexpand: false };
    const across = Math.min(width - margin.l - margin.r, columns.length * 2 * TALLEST_CELL);
    const x = ticks(columns, upright ? across : across * 0.7, longest);
    margin.t = upright ? x.width + 10 : 22;
    const gap = Math.min(height / rows.length, across / columns.length) > 7 ? 1 : 0;
    /** @type {PlotlyTrace["colorbar"]} */
    const colorbar = {
      thickness: 8,
      lenmode: "pixels",
      len: Math.max(Math.min(height, 220), 60),
      y: 1,
      yanchor: "top",
    };
    const colors = [
      difference ? scale("--accent", "--sunken", "--warn") : scale("--accent-wash", "--accent-text"),
      scale("--good", "--bad"),
    ];
    const traces = data.map((trace, index) => ({
      ...trace,
      colorscale: colors[index],
      colorbar: { ...colorbar, x: 1, xpad: 8, ypad: 0, outlinewidth: 0 },
      xgap: gap,
      ygap: gap,
    }));
    const size = { width: across + margin.l + margin.r, height: Math.max(height, 60) + margin.t + margin.b, margin };
    /** @type {PlotlyAxis} */
    const xaxis = { ...x.axis, side: "top", tickangle: upright ? -90 : 0 };
    /** @type {PlotlyAxis} */
    const yaxis = { ...y.axis, autorange: "reversed" };
    return Plotly.react(plot, traces, { ...themedLayout(), ...size, xaxis, yaxis }, CONFIG);
  }

  /** @param {{ x: number, y: number }} cell */
  function describe({ x, y }) {
    const [value, lost] = data.map(({ z }) => z[y][x]);
    const told = lost
      ? lost > 0
        ? gettext("Lost")
        : gettext("New")
      : `${difference && value > 0 ? "+" : ""}${figure(value)} ${unit}`;
    const cell = origin
      ? `${rows[y]} → ${columns[x]}`
      : gettext("{place}, hour {hour}", { place: rows[y], hour: columns[x] });
    return `${told}\n${cell}`;
  }

  const drawn = await draw();
  offerPicture(element);
  drawn.on("plotly_hover", ({ points: [point], event }) => {
    tip.textContent = describe({ x: Number(point.x), y: Number(point.y) });
    tip.hidden = false;
    const { left, top, width } = element.getBoundingClientRect();
    tip.style.left = `${Math.min(event.clientX - left + 14, width - tip.offsetWidth)}px`;
    tip.style.top = `${event.clientY - top + 14}px`;
  });
  drawn.on("plotly_unhover", () => (tip.hidden = true));
  if (origin && destination) {
    drawn.on("plotly_click", ({ points: [{ x, y }] }) => {
      [origin.value, destination.value] = [layout.meta.ids[Number(y)], layout.meta.ids[Number(x)]];
      origin.form?.requestSubmit();
    });
  }
  const key = [
    difference
      ? gettext("After less before, in {unit}.", { unit: unit === "%" ? gettext("points") : unit })
      : gettext("The scale is in {unit}.", { unit }),
  ];
  if (data.length > 1) key.push(gettext("Red is lost, green is new."));
  if (origin) key.push(gettext("Click a cell to see its journeys."));
  find("[data-key]", element).textContent = key.join(" ");
  onResize(element, () => element.clientWidth !== width && draw(), signal);
  onThemeChange(draw, signal);
  signal.addEventListener("abort", () => Plotly.purge(plot));
}
