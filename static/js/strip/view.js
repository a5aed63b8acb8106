// Draws the rows. Ticks are placed by CSS from their hour, so that zooming redraws nothing.
import { html } from "../lib/dom.js";
import { closest, find } from "../lib/find.js";
import { gettext } from "../lib/language.js";
import { required } from "../lib/required.js";
import { lastTrain, span, stateOn, timeOf, trainName } from "./trains.js";

/** @import { Row } from "./types.js" */

const HOUR_S = 3600;
const MARGIN_HOURS = 2;
/** @param {number} seconds */
export const at = (seconds) => `--at: ${seconds / HOUR_S}`;

export class StripView {
  /** @type {Row[]} */
  rows = [];
  /** @type {Map<string | null | undefined, { key: string, row: Row, element: HTMLElement }>} */
  #drawn = new Map();

  // The ends of the axis, in hours.
  #from = Infinity;
  #to = -Infinity;

  /**
   * @param {HTMLElement} strip
   * @param {{ day: string, editable: boolean }} options
   */
  constructor(strip, { day, editable }) {
    this.strip = strip;
    this.editable = editable;
    this.day = day;
    this.list = find("[data-rows]", strip);
  }

  /**
   * Only rows that differ are built anew.
   * @param {Row[]} rows
   */
  draw(rows) {
    this.rows = rows;
    this.strip.hidden = !rows.length;
    if (rows.length) this.#drawAxis();
    const drawn = new Map();
    for (const row of rows) {
      const [key, old] = [JSON.stringify(row), this.#drawn.get(row.id)];
      drawn.set(row.id, old?.key === key ? old : { key, row, element: this.#row(row) });
    }
    for (const [id, old] of this.#drawn) if (drawn.get(id) !== old) old.element.remove();
    let next = this.list.firstChild;
    for (const { element } of drawn.values()) {
      if (element === next) next = element.nextSibling;
      else this.list.insertBefore(element, next);
    }
    this.#drawn = drawn;
  }

  /** @param {string | null | undefined} id */
  rowOf = (id) => this.#drawn.get(id)?.row;
  /** @param {Row} row */
  elementOf = (row) => required(this.#drawn.get(row.id)).element;
  /** @param {Row} row */
  ticksOf = (row) => this.elementOf(row).querySelectorAll("button.tick");
  /** @param {EventTarget | null} target */
  rowAt = (target) => this.rowOf(closest(target, "[data-run]")?.dataset.run);

  /**
   * @param {Row} row
   * @param {number} clientX
   */
  secondsAt(row, clientX) {
    const { left, width } = find(".strip-track", this.elementOf(row)).getBoundingClientRect();
    return (this.#from + ((clientX - left) / width) * (this.#to - this.#from)) * HOUR_S;
  }

  // The axis only ever grows, so that nothing moves under the pointer when a run is shortened.
  #drawAxis() {
    const first = Math.min(...this.rows.map((row) => row.first));
    const last = Math.max(...this.rows.map((row) => timeOf(row, lastTrain(row))));
    const from = Math.max(Math.floor(first / HOUR_S) - MARGIN_HOURS, 0) - 0.5;
    const to = Math.min(Math.ceil(last / HOUR_S) + MARGIN_HOURS, 48) + 0.5;
    if (from + 1 >= this.#from && to - 1 <= this.#to) return;
    this.#from = Math.min(from, this.#from);
    this.#to = Math.max(to, this.#to);
    this.strip.style.setProperty("--from", String(this.#from));
    this.strip.style.setProperty("--hours", String(this.#to - this.#from));
    /** @param {number} hour */
    const label = (hour) => html("span", { style: at(hour * HOUR_S) }, String(hour).padStart(2, "0"));
    find("[data-axis]", this.strip).replaceChildren(...span(this.#from + 0.5, this.#to - 0.5).map(label));
  }

  /** @param {Row} row */
  #row(row) {
    const linked = new Set(row.links.flatMap((link) => link.holds));
    const lapsed = new Set(row.links.flatMap((link) => link.lapsed));
    const ticks = row.trains.map((_, train) => {
      const state = stateOn(row, train, this.day);
      const mark = lapsed.has(train) ? "lapsed" : linked.has(train) ? "linked" : "";
      const attributes = { class: `tick ${state} ${mark}`, style: at(timeOf(row, train)), tabindex: -1 };
      return html("button", { ...attributes, "data-train": train, "aria-label": trainName(row, train) });
    });
    /** @type {(name: string, train: number) => HTMLElement} */
    const end = (name, train) =>
      html("span", {
        class: `strip-end ${name}`,
        style: at(timeOf(row, train)),
        "data-end": name,
        title: name === "first" ? gettext("Drag to move the first train") : gettext("Drag to move the last train"),
      });
    const address = new URL("../lines/", location.href);
    address.search = new URLSearchParams({ day: this.day, run: row.id }).toString();
    const name = html(
      "a",
      { class: "line-name truncate", href: address, tabindex: -1, title: `${row.id}\n${row.way}` },
      row.id,
    );
    const pace = row.trains.length > 1 ? `; --every: ${row.every / HOUR_S}` : "";
    return html(
      "div",
      {
        class: "strip-row",
        style: `--pen: ${row.color}${pace}`,
        "data-run": row.id,
        "data-searchable": `${row.line} ${row.way}`,
      },
      html("span", { class: "strip-name", "data-run-badge": row.id }, name),
      html(
        "div",
        { class: "strip-track" },
        ...ticks,
        ...(this.editable ? [end("first", 0), end("last", lastTrain(row))] : []),
      ),
    );
  }
}
