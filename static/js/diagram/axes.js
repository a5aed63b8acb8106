// Margins and ticks for the room that there is, and where a place and a time fall in pixels.
import { formatClock } from "../lib/clock.js";
import { escapeLabel } from "../lib/plotting.js";
import { shortened, textWidth } from "../lib/text.js";
import { token } from "../lib/theme-colors.js";

/** @import { Point, Size } from "../lib/geometry.js" */
/** @import { Layout, Station, TrainPoint, View } from "./types.js" */

export const LAST_MINUTE = 48 * 60;
const STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 240, 480];
const SLANT = Math.PI / 4;
const LONGEST_NAME = 22;

/** @param {Station} station */
const labelOf = (station) => shortened(station.name, LONGEST_NAME);
/** @param {Station} station */
const nameWidth = (station) => textWidth(labelOf(station), "11px");

export class Axes {
  margin = { l: 0, r: 0, t: 0, b: 0 };
  width = 0;
  height = 0;
  slanted = false;

  /**
   * @param {Layout} layout
   * @param {Size} size
   * @param {View} view
   */
  constructor(layout, size, view) {
    const { swapped, stations } = layout.meta;
    this.layout = layout;
    this.size = size;
    this.view = view;
    this.swapped = swapped;
    this.stations = stations;
    /** @type {"xaxis" | "yaxis"} */
    this.distanceKey = swapped ? "yaxis" : "xaxis";
    /** @type {"xaxis" | "yaxis"} */
    this.timeKey = swapped ? "xaxis" : "yaxis";
    this.span = layout[this.distanceKey].range.toSorted((a, b) => a - b);
    const longest = Math.max(...stations.map(nameWidth));
    const [first, last] = [nameWidth(stations[0]), nameWidth(stations[stations.length - 1])];
    this.#setMargin(
      swapped
        ? { l: longest + 22, r: 24, t: 32, b: 8 }
        : { l: Math.max(54, first / 2), r: Math.max(16, last / 2), t: 34, b: 10 },
    );
    this.slanted = !swapped && !stations.slice(1).every((station, index) => this.#fitsBeside(stations[index], station));
    if (!this.slanted) return;
    // A long name just before the last station may reach further out than the last one's.
    const overhang = Math.max(
      ...stations.map((station) => nameWidth(station) * Math.cos(SLANT) - this.width + this.#along(station.position)),
    );
    this.#setMargin({
      l: 54,
      r: Math.max(overhang, last * Math.cos(SLANT)) + 8,
      t: longest * Math.sin(SLANT) + 26,
      b: 10,
    });
  }

  /**
   * Pixels from the plot area's corner, for pixels along the distance and the time axis.
   * @param {number} along
   * @param {number} down
   */
  turn(along, down) {
    return this.swapped ? { x: down, y: along } : { x: along, y: down };
  }

  /** @param {TrainPoint} point */
  pixel({ position, minute }) {
    return this.turn(this.#along(position), (minute - this.view[0]) * this.pixelsPerMinute);
  }

  /** @param {Point} pixel */
  minuteAt({ x, y }) {
    return this.view[0] + (this.swapped ? x : y) / this.pixelsPerMinute;
  }

  /** @param {Point} pixel */
  positionAt({ x, y }) {
    return this.span[0] + (this.swapped ? y / this.height : x / this.width) * (this.span[1] - this.span[0]);
  }

  get pixelsPerMinute() {
    return (this.swapped ? this.width : this.height) / (this.view[1] - this.view[0]);
  }

  plotlyLayout() {
    const style = { gridcolor: token("--line"), automargin: false, ticklabelstandoff: 6 };
    const named = this.#named();
    const ticks = this.#ticks();
    return {
      ...this.layout,
      ...this.size,
      margin: { ...this.margin, autoexpand: false },
      [this.distanceKey]: {
        ...this.layout[this.distanceKey],
        ...style,
        gridcolor: token("--line-strong"),
        tickangle: this.slanted ? -45 : 0,
        ticktext: this.stations.map((station) => (named.has(station) ? escapeLabel(labelOf(station)) : "")),
      },
      [this.timeKey]: {
        ...this.layout[this.timeKey],
        ...style,
        range: this.swapped ? [...this.view] : this.view.toReversed(),
        tickangle: 0,
        tickvals: ticks,
        ticktext: ticks.map((minute) => (minute % 60 ? formatClock(minute) : `<b>${formatClock(minute)}</b>`)),
      },
    };
  }

  /** @param {{ l: number, r: number, t: number, b: number }} margin */
  #setMargin({ l, r, t, b }) {
    this.margin = { l: Math.round(l), r: Math.round(r), t: Math.round(t), b };
    this.width = this.size.width - this.margin.l - this.margin.r;
    this.height = this.size.height - this.margin.t - this.margin.b;
  }

  /** @param {number} position */
  #along(position) {
    return ((position - this.span[0]) / (this.span[1] - this.span[0])) * (this.swapped ? this.height : this.width);
  }

  /**
   * @param {Station} a
   * @param {Station} b
   */
  #fitsBeside(a, b) {
    const needed = this.swapped ? 13 : this.slanted ? 17 : (nameWidth(a) + nameWidth(b)) / 2 + 10;
    return Math.abs(this.#along(a.position) - this.#along(b.position)) >= needed;
  }

  /** The stations whose names have room: the most important first, and of equals both ends. */
  #named() {
    const { importance } = this.layout.meta;
    const indices = [this.stations.length - 1, ...this.stations.keys()].sort((a, b) => importance[b] - importance[a]);
    /** @type {Station[]} */
    const named = [];
    for (const station of indices.map((index) => this.stations[index])) {
      if (named.every((other) => this.#fitsBeside(station, other))) named.push(station);
    }
    return new Set(named);
  }

  /** Ticks reach a screenful beyond each edge, so that a drag brings some into sight. */
  #ticks() {
    const step =
      STEPS.find((minutes) => minutes * this.pixelsPerMinute >= (this.swapped ? 64 : 40)) ?? Math.max(...STEPS);
    const length = this.view[1] - this.view[0];
    const first = Math.ceil(Math.max(this.view[0] - length, 0) / step);
    const last = Math.floor(Math.min(this.view[1] + length, LAST_MINUTE) / step);
    return Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step);
  }
}
