// One diagram on a canvas element. It knows nothing of toolbars or addresses, so a page may hold several.
//
// Events on the canvas: "diagram:view" with the minutes in sight, "diagram:pick" with the train clicked, or null,
// and "diagram:drawn" with the view itself, for layers of one's own.
import { formatClock } from "../lib/clock.js";
import { html, onResize, svg } from "../lib/dom.js";
import { clamp } from "../lib/geometry.js";
import { gettext } from "../lib/language.js";
import { offerPicture } from "../lib/picture.js";
import { CONFIG, themedLayout } from "../lib/plotting.js";
import { required } from "../lib/required.js";
import { legibleOnSurface, onThemeChange } from "../lib/theme-colors.js";
import { Axes, LAST_MINUTE } from "./axes.js";
import { labelsFor } from "./labels.js";
import { inSight, platformAt, trainAt, trainsOf } from "./trains.js";

/** @import { DrawnTrain, Figure, Trace, Train, View } from "./types.js" */

const SHORTEST_VIEW = 5;
/** @type {Record<string, number>} */
const KEY_STEPS = { ArrowUp: -0.15, ArrowLeft: -0.15, ArrowDown: 0.15, ArrowRight: 0.15, PageUp: -0.9, PageDown: 0.9 };
/** @type {Record<string, number>} */
const KEY_ZOOMS = { "+": 1 / 1.5, "=": 1 / 1.5, "-": 1.5 };

export class DiagramView {
  /** @type {Train[]} */
  trains = [];
  /** @type {DrawnTrain[]} */
  visible = [];
  /** @type {Trace[]} */
  #traces = [];
  /** @type {Figure | undefined} */
  #figure;
  /** @type {View | undefined} */
  #view;
  /** @type {Axes | undefined} */
  #axes;
  /** @type {string | null | undefined} */
  #selected;
  #dragging = false;
  #frame = 0;

  /**
   * @param {PlotlyLibrary} Plotly
   * @param {HTMLElement} canvas
   * @param {AbortSignal} signal
   */
  constructor(Plotly, canvas, signal) {
    this.Plotly = Plotly;
    this.canvas = canvas;
    this.plot = html("div", { class: "diagram-plot", "aria-hidden": true });
    this.marks = svg("g");
    this.labels = svg("g");
    this.layer = svg("svg", {}, this.marks, this.labels);
    this.overlay = html("div", { class: "diagram-labels", "aria-hidden": true }, this.layer);
    this.tip = html("div", { class: "diagram-tip", hidden: "" });
    canvas.prepend(this.plot, this.overlay, this.tip);
    offerPicture(canvas);

    canvas.addEventListener("wheel", (event) => this.#onWheel(event), { passive: false });
    canvas.addEventListener("keydown", (event) => this.#onKey(event));
    canvas.addEventListener("pointermove", (event) => this.#dragging || this.#point(event.buttons ? null : event));
    canvas.addEventListener("pointerleave", () => this.#point(null));
    canvas.addEventListener("click", (event) => this.#emit("pick", this.hit(event)?.train ?? null));
    const isResized = () =>
      canvas.clientWidth !== this.#axes?.size.width || canvas.clientHeight !== this.#axes.size.height;
    onResize(canvas, () => isResized() && this.#drawSoon(), signal);
    onThemeChange(() => this.#figure && this.show(this.#figure), signal);
    signal.addEventListener("abort", () => Plotly.purge(this.plot));
  }

  get figure() {
    return required(this.#figure, "The figure");
  }

  get view() {
    return required(this.#view, "The time in sight");
  }

  get axes() {
    return required(this.#axes, "The drawing");
  }

  /**
   * Shows a figure from solver/plots/figure.py, and keeps the time in sight.
   * @param {Figure} figure
   */
  show(figure) {
    const legible = legibleOnSurface();
    this.#figure = figure;
    this.#traces = figure.data.map((trace) =>
      trace.line.color ? { ...trace, line: { ...trace.line, color: legible(trace.line.color) } } : trace,
    );
    this.trains = trainsOf({ data: this.#traces, layout: figure.layout });
    this.#view ??= figure.layout[figure.layout.meta.swapped ? "xaxis" : "yaxis"].range.toSorted((a, b) => a - b);
    this.#draw();
  }

  /** @param {View} view */
  setView([start, end]) {
    const length = clamp(end - start, SHORTEST_VIEW, LAST_MINUTE);
    start = clamp(start, 0, LAST_MINUTE - length);
    this.#view = [start, start + length];
    this.#drawSoon();
    this.#emit("view", this.view);
  }

  /**
   * A factor above 1 shows more time.
   * @param {number} factor
   */
  zoom(factor, about = (this.view[0] + this.view[1]) / 2) {
    factor = Math.max(factor, SHORTEST_VIEW / (this.view[1] - this.view[0]));
    this.setView(this.view.map((minute) => about + (minute - about) * factor));
  }

  /** @param {string | null | undefined} run */
  select(run) {
    this.#selected = run;
    this.#point(null);
  }

  #drawSoon() {
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => this.#draw());
  }

  #draw() {
    const size = { width: this.canvas.clientWidth, height: this.canvas.clientHeight };
    cancelAnimationFrame(this.#frame);
    // A redraw would pull the plot from under a drag, whose end draws anyway.
    if (!this.#figure || this.#dragging || !size.width) return;
    const axes = (this.#axes = new Axes(this.figure.layout, size, this.view));
    const isNew = !("on" in this.plot);
    this.Plotly.react(this.plot, this.#traces, { ...axes.plotlyLayout(), ...themedLayout(), hovermode: false }, CONFIG);
    if (isNew) this.#followDrags();
    const { margin, width, height } = axes;
    this.overlay.style.cssText = `left: ${margin.l}px; top: ${margin.t}px; width: ${width}px; height: ${height}px`;
    this.visible = inSight(this.trains, axes);
    this.layer.style.translate = "";
    this.labels.replaceChildren(...labelsFor(this.visible, axes));
    this.#point(null);
    this.#emit("drawn", this);
  }

  /** During a drag the labels only slide along; they are placed anew when it ends. */
  #followDrags() {
    const plot = /** @type {PlotlyElement} */ (/** @type {HTMLElement} */ (this.plot));
    /** @param {object} change What Plotly has changed in the layout. */
    const viewIn = (change) =>
      [0, 1].map((end) => Number(Reflect.get(change, `${this.axes.timeKey}.range[${end}]`))).sort((a, b) => a - b);
    plot.on("plotly_relayouting", (change) => {
      this.#dragging = true;
      this.tip.hidden = true;
      const { x, y } = this.axes.turn(0, (this.view[0] - viewIn(change)[0]) * this.axes.pixelsPerMinute);
      if (Number.isFinite(x + y)) this.layer.style.translate = `${Math.round(x)}px ${Math.round(y)}px`;
    });
    plot.on("plotly_relayout", (change) => {
      this.#dragging = false;
      this.setView(viewIn(change).every(Number.isFinite) ? viewIn(change) : this.view);
    });
  }

  /** @param {MouseEvent} event */
  spot({ clientX, clientY }) {
    const { left, top } = this.overlay.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  /** @param {MouseEvent} event */
  hit(event) {
    return trainAt(this.visible, this.spot(event));
  }

  /**
   * Marks the selected run and the train under the pointer, and gives the times of the piece pointed at.
   * @param {MouseEvent | null} event
   */
  #point(event) {
    const hit = event && this.hit(event);
    const marked = this.visible.filter((train) => train === hit?.train || train.run === this.#selected);
    /** @param {DrawnTrain} train */
    const outline = ({ pixels, color }) => ({ points: pixels.map(({ x, y }) => `${x},${y}`).join(" "), stroke: color });
    this.marks.replaceChildren(...marked.map((train) => svg("polyline", outline(train))));
    this.tip.hidden = !hit;
    if (!hit) return;
    const { train, piece } = hit;
    const times = [piece, piece + 1].map((index) => {
      const { position, minute } = train.points[index];
      const station = this.axes.stations.find((candidate) => candidate.position === position);
      const platform = platformAt(train, index);
      const name = station?.name ?? "";
      const place = platform ? gettext("{station}, platform {platform}", { station: name, platform }) : name;
      return [formatClock(minute), index % 2 ? gettext("arr") : gettext("dep"), place].join("  ");
    });
    const title = train.dayBefore ? gettext("{train}, from the day before", { train: train.label }) : train.label;
    this.tip.textContent = [title, ...times].join("\n");
    const { left, top, width, height } = this.canvas.getBoundingClientRect();
    this.tip.style.left = `${Math.min(event.clientX - left + 14, width - this.tip.offsetWidth - 4)}px`;
    this.tip.style.top = `${Math.min(event.clientY - top + 14, height - this.tip.offsetHeight - 4)}px`;
  }

  /**
   * The wheel scrolls through the day. With Ctrl, which is also how a pinch arrives, it zooms.
   * @param {WheelEvent} event
   */
  #onWheel(event) {
    if (!this.#axes) return;
    event.preventDefault();
    const pixels = (event.deltaY + event.deltaX) * (event.deltaMode ? 16 : 1);
    if (event.ctrlKey || event.metaKey) this.zoom(Math.exp(pixels / 300), this.axes.minuteAt(this.spot(event)));
    else this.setView(this.view.map((minute) => minute + pixels / this.axes.pixelsPerMinute));
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const [step, factor] = [KEY_STEPS[event.key], KEY_ZOOMS[event.key]];
    if (!this.#axes || event.ctrlKey || event.metaKey || event.altKey || !(step || factor)) return;
    event.preventDefault();
    if (factor) this.zoom(factor);
    else this.setView(this.view.map((minute) => minute + step * (this.view[1] - this.view[0])));
  }

  /**
   * @param {"view" | "pick" | "drawn"} name
   * @param {unknown} detail
   */
  #emit(name, detail) {
    this.canvas.dispatchEvent(new CustomEvent(`diagram:${name}`, { detail, bubbles: true }));
  }
}
