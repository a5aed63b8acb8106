// A dialog in which dates are chosen on the year grid. The server puts them in words, and finds the rule for them.
import { request } from "../lib/api.js";
import { showDialog } from "../lib/dialogs.js";
import { html } from "../lib/dom.js";
import { gettext, ngettext } from "../lib/language.js";
import { DAYS_OF_THE_WEEK, between, countsAs, isIn, weekdayName } from "./dates.js";
import { YearGrid, dateAt } from "./year-grid.js";

/** @import { Calendar, Described } from "./types.js" */

class Picker {
  /** @type {Set<string>} */
  #chosen = new Set();
  /** @type {{ button: HTMLButtonElement, dates: string[] }[]} */
  #groups = [];
  /** @type {string | undefined} The date that was last clicked, from which Shift extends. */
  #anchor;
  #asked = 0;
  /** @type {Described | null} */
  described = null;
  status = html("p", { class: "year-status", role: "status" });
  save = html("button", { class: "button primary", value: "save", disabled: "" }, gettext("Use these dates"));

  /**
   * @param {Calendar} calendar
   * @param {string} url
   */
  constructor(calendar, url) {
    this.calendar = calendar;
    this.url = url;
    this.grid = new YearGrid(calendar);
    this.grid.element.addEventListener("pointerdown", (event) => this.#drag(event));
    this.grid.element.addEventListener("click", (event) => {
      // A mouse has been dealt with when it was pressed. This is a key or a finger.
      const date = event.pointerType === "mouse" ? undefined : dateAt(event.target);
      if (date) this.#begin(date, event.shiftKey);
      if (date) this.#tell();
    });
  }

  /** Buttons for whole weekdays, the holidays and each period. */
  shortcuts() {
    const { calendar, grid } = this;
    const weekdays = DAYS_OF_THE_WEEK.map((day) =>
      this.#group(weekdayName(day).slice(0, 3), (date) => countsAs(calendar, date) === day),
    );
    const named = [
      { id: gettext("Holidays"), dates: calendar.holidays.map(({ date }) => date) },
      ...calendar.periods,
    ].flatMap((period) => {
      const dates = grid.dates.filter((date) => isIn(period, date));
      const others = grid.dates.filter((date) => !isIn(period, date));
      const actions = [this.#action(gettext("Only"), others, false), this.#action(gettext("Not"), dates, false)];
      const buttons = html("span", { class: "segments" }, ...actions, this.#action(gettext("Also"), dates, true));
      const attributes = { class: "row", role: "group", "aria-label": period.id };
      return dates.length ? [html("span", attributes, html("span", { class: "small" }, period.id), buttons)] : [];
    });
    const whole = [this.#action(gettext("All"), grid.dates, true), this.#action(gettext("None"), grid.dates, false)];
    const rows = [whole, weekdays].map((buttons) => html("span", { class: "segments" }, ...buttons));
    return html("div", { class: "year-shortcuts" }, ...rows, ...named);
  }

  /** @param {object} rule */
  async start(rule) {
    this.#chosen = new Set((await this.#describe(rule))?.dates);
    this.#show();
    this.grid.setTabStop([...this.#chosen][0]);
  }

  /** @type {(label: string, dates: string[], isChosen: boolean) => HTMLButtonElement} */
  #action(label, dates, isChosen) {
    const button = html("button", { type: "button" }, label);
    button.addEventListener("click", () => {
      this.#set(dates, isChosen);
      this.#tell();
    });
    return button;
  }

  /** @type {(label: string, has: (date: string) => boolean) => HTMLButtonElement} */
  #group(label, has) {
    const [button, dates] = [html("button", { type: "button" }, label), this.grid.dates.filter(has)];
    this.#groups.push({ button, dates });
    button.addEventListener("click", () => {
      this.#set(dates, button.ariaPressed !== "true");
      this.#tell();
    });
    return button;
  }

  /**
   * Toggles a date, or with Shift gives all dates since the last one its state.
   * @type {(date: string, extends_: boolean) => void}
   */
  #begin(date, extends_) {
    if (extends_ && this.#anchor) this.#set(between(this.#anchor, date), this.#chosen.has(this.#anchor));
    else this.#set([date], !this.#chosen.has(date));
    this.#anchor = date;
  }

  /** @param {PointerEvent} event */
  #drag(event) {
    const [start, before] = [dateAt(event.target), new Set(this.#chosen)];
    if (!start || event.pointerType !== "mouse" || event.button) return;
    this.#begin(start, event.shiftKey);
    const [isChosen, dragging] = [this.#chosen.has(start), new AbortController()];
    /** @param {Event} moved */
    const extend = ({ target }) => {
      const date = dateAt(target);
      if (!date || event.shiftKey) return;
      this.#chosen = new Set(before);
      this.#set(between(start, date), isChosen);
    };
    const end = () => {
      dragging.abort();
      this.#tell();
    };
    this.grid.element.addEventListener("pointerover", extend, { signal: dragging.signal });
    document.addEventListener("pointerup", end, { signal: dragging.signal });
  }

  /** @type {(dates: string[], isChosen: boolean) => void} */
  #set(dates, isChosen) {
    for (const date of dates) this.#chosen[isChosen ? "add" : "delete"](date);
    this.save.disabled = true;
    this.#show();
  }

  #show() {
    for (const [date, button] of this.grid.buttons) button.ariaPressed = String(this.#chosen.has(date));
    for (const { button, dates } of this.#groups)
      button.ariaPressed = String(2 * dates.filter((date) => this.#chosen.has(date)).length > dates.length);
  }

  #tell() {
    this.#describe({ dates: [...this.#chosen] });
  }

  /**
   * Only the latest answer counts.
   * @param {object} rule
   */
  async #describe(rule) {
    const asked = (this.#asked += 1);
    const { response, faults } = await request(this.url, "POST", { calendar: this.calendar, rule });
    /** @type {Described | undefined} */
    const described = await response?.json();
    if (asked !== this.#asked) return described;
    const count = described?.dates.length ?? 0;
    const dates = ngettext("{count} date", "{count} dates", count);
    const words = count ? `${described?.words} · ${dates}` : gettext("No date is chosen.");
    this.status.textContent = faults?.[0].cause ?? words;
    this.described = described ?? null;
    this.save.disabled = !count;
    return described;
  }
}

/**
 * Resolves to the dates that were chosen, or to null.
 * @param {{ title: string, calendar: Calendar, url: string, rule: object }} options
 */
export async function pickDates({ title, calendar, url, rule }) {
  const picker = new Picker(calendar, url);
  const advice = html(
    "p",
    { class: "muted small" },
    gettext("Click a date. Drag, or hold Shift, for all dates in between."),
  );
  const heading = html("div", { class: "row" }, html("h2", {}, title), advice);
  const content = [heading, picker.shortcuts(), picker.grid.element, picker.status];
  await picker.start(rule);
  const buttons = [html("button", { class: "button" }, gettext("Cancel")), picker.save];
  const answer = await showDialog({ class: "year-dialog", "aria-label": title }, content, buttons);
  return answer === "save" ? picker.described : null;
}
