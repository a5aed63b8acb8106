// Which trains of the Day strip are chosen, and what the keys and the toolbar do with them.
import { DAYS_OF_THE_WEEK } from "../calendar/dates.js";
import { setDays } from "../calendar/days-field.js";
import { formInDialog } from "../editing/dialogs.js";
import { parameter, setParameters } from "../lib/address.js";
import { dataOf, fieldNamed, find } from "../lib/find.js";
import { clamp } from "../lib/geometry.js";
import { clockOf, daysOf, describe, lastTrain, nearestTrain, runs, span, timeOf, usualDays } from "./trains.js";

/** @import { DaySet, Row } from "./types.js" */

/** @typedef {typeof import("../editing/client.js") & typeof import("../editing/operation-forms.js")} Editing */

const ZOOM_STEP = 1.6;
/** @type {Record<string, string>} */
const KEYS = { d: "days", e: "extra", f: "span", Delete: "week", Backspace: "week", " ": "day", Enter: "day" };

export class Strip {
  /**
   * The chosen trains are kept by their times, which stay when a run is extended.
   * @type {{ run: string, times: number[] } | null}
   */
  #chosen = null;
  #drawnFrom = "";
  #zoom = 0;

  /**
   * @param {HTMLElement} screen
   * @param {import("./view.js").StripView} view
   * @param {Editing | null} editing
   */
  constructor(screen, view, editing) {
    this.screen = screen;
    this.view = view;
    this.editing = editing;
    this.status = find("[data-status]", screen);
    this.advice = this.status.textContent;
  }

  redraw() {
    const source = find("#strip-rows script").textContent;
    if (source === this.#drawnFrom) return;
    const hadFocus = this.view.strip.contains(document.activeElement);
    this.#drawnFrom = source;
    this.view.draw(JSON.parse(source));
    this.#show(hadFocus);
    this.view.strip.dispatchEvent(new Event("list:changed", { bubbles: true }));
  }

  get chosen() {
    const row = this.view.rowOf(this.#chosen?.run);
    if (!this.#chosen || !row) return null;
    const [anchor, cursor] = this.#chosen.times.map((time) => nearestTrain(row, time));
    return { row, anchor, cursor, trains: span(anchor, cursor) };
  }

  /**
   * @param {Row} row
   * @param {number} anchor
   */
  choose(row, anchor, cursor = anchor) {
    this.#chosen = { run: row.id, times: [timeOf(row, anchor), timeOf(row, cursor)] };
    if (parameter("run") !== row.id) setParameters({ run: row.id });
    this.#show(true);
  }

  /** @param {string | null} [text] */
  say(text) {
    const { chosen } = this;
    this.status.textContent = text ?? (chosen ? describe(chosen.row, chosen.trains) : this.advice);
  }

  /** @param {boolean} focuses */
  #show(focuses) {
    const { view, chosen } = this;
    for (const marked of view.strip.querySelectorAll(".chosen")) marked.classList.remove("chosen");
    view.strip.querySelector("[tabindex='0']")?.setAttribute("tabindex", "-1");
    view.strip.querySelector("[aria-current]")?.removeAttribute("aria-current");
    const selected = view.rowOf(parameter("run"));
    if (selected) view.elementOf(selected).ariaCurrent = "true";
    const row = chosen?.row ?? selected ?? view.rows[0];
    const ticks = row ? view.ticksOf(row) : [];
    for (const train of chosen?.trains ?? []) ticks[train].classList.add("chosen");
    ticks[chosen?.cursor ?? 0]?.setAttribute("tabindex", "0");
    if (focuses && chosen) ticks[chosen.cursor].focus({ preventScroll: true });
    for (const button of this.screen.querySelectorAll("button[data-does]")) button.disabled = !chosen;
    for (const button of this.screen.querySelectorAll("[data-cancels]")) {
      const day = button.dataset.does === "day" ? view.day : undefined;
      if (chosen) button.textContent = dataOf(button, runsOn(chosen, day) ? "cancels" : "restores");
    }
    this.say();
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const { chosen } = this;
    if (!chosen || event.ctrlKey || event.metaKey || event.altKey) return;
    const { row, anchor, cursor } = chosen;
    const along = { ArrowLeft: cursor - 1, ArrowRight: cursor + 1, Home: 0, End: lastTrain(row) }[event.key];
    const across = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (along !== undefined) {
      const train = clamp(along, 0, lastTrain(row));
      this.choose(row, event.shiftKey ? anchor : train, train);
    } else if (across) {
      const shown = this.view.rows.filter((one) => !this.view.elementOf(one).hidden);
      const next = shown[shown.findIndex(({ id }) => id === row.id) + across] ?? row;
      this.choose(next, nearestTrain(next, timeOf(row, cursor)));
    } else if (KEYS[event.key]) this.act(KEYS[event.key]);
    else return;
    event.preventDefault();
    document.activeElement?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  /** @param {string} action */
  act(action) {
    const { chosen, editing } = this;
    if (!chosen || !editing) return;
    const { row, trains } = chosen;
    const range = { first: clockOf(row, trains[0]), last: clockOf(row, trains[trains.length - 1]) };
    /** @type {(day?: string) => Promise<unknown>} */
    const toggle = (day) =>
      editing.apply(runsOn(chosen, day) ? "cancel_trains" : "restore_trains", {
        run: row.id,
        ...range,
        ...(day && { [DAYS_OF_THE_WEEK.includes(day) ? "days" : "dates"]: [day] }),
      });
    if (action === "day") toggle(this.view.day);
    if (action === "week") toggle();
    if (action === "days")
      this.#open("days", row, range, runs(row, trains[0]) ? daysOf(row, trains[0]) : usualDays(row));
    if (action === "extra") this.#open("extra", row, { at: "" }, usualDays(row));
    if (action === "span")
      this.#open("span", row, {
        first: clockOf(row, 0),
        last: clockOf(row, lastTrain(row)),
        every: row.every / 60 || "",
      });
  }

  /**
   * @param {string} name
   * @param {Row} row
   * @param {Record<string, string | number>} values
   * @param {DaySet} [days]
   */
  #open(name, row, values, days) {
    const form = formInDialog(name);
    form.dataset.with = JSON.stringify({ run: row.id });
    for (const [field, value] of Object.entries(values)) fieldNamed(form, field).value = String(value);
    if (days) setDays(form, days.typed, days.name);
    form.closest("dialog")?.showModal();
    this.editing?.openForm(form);
  }

  /** @param {number} steps */
  zoom(steps) {
    const { strip } = this.view;
    const middle = (strip.scrollLeft + strip.clientWidth / 2) / strip.scrollWidth;
    this.#zoom = clamp(this.#zoom + steps, 0, 6);
    strip.style.setProperty("--zoom", String(ZOOM_STEP ** this.#zoom));
    strip.scrollLeft = middle * strip.scrollWidth - strip.clientWidth / 2;
  }
}

/** @type {(chosen: { row: Row, trains: number[] }, day?: string) => boolean} */
const runsOn = ({ row, trains }, day) => trains.some((train) => runs(row, train, day));
