// A calendar's months, with a button for each date. The arrow keys move among them.
import { html } from "../lib/dom.js";
import { closest } from "../lib/find.js";
import { gettext } from "../lib/language.js";
import { DAYS_OF_THE_WEEK, between, dateName, later, monthName, weekdayName, weekdayNumber } from "./dates.js";

/** @type {Record<string, number>} */
const STEPS = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -7, ArrowDown: 7, PageUp: -28, PageDown: 28 };

/** @param {EventTarget | null} target */
export const dateAt = (target) => closest(target, "[data-date]")?.dataset.date;

export class YearGrid {
  /** @param {import("./types.js").Calendar} calendar */
  constructor(calendar) {
    const holidays = new Map(calendar.holidays.map(({ date, name }) => [date, name || gettext("Holiday")]));
    this.dates = between(calendar.from, calendar.to);
    this.buttons = new Map(this.dates.map((date) => [date, dateButton(date, holidays.get(date))]));
    const months = Map.groupBy(this.dates, (date) => date.slice(0, 7)).values();
    this.element = html("div", { class: "year-grid" }, ...[...months].map((dates) => this.#month(dates)));
    this.element.addEventListener("keydown", (event) => this.#press(event));
    this.element.addEventListener("focusin", ({ target }) => this.setTabStop(dateAt(target)));
    this.setTabStop(calendar.from);
  }

  /** @param {string | undefined} date */
  setTabStop(date) {
    if (!date || !this.buttons.has(date)) return;
    this.element.querySelector("[tabindex='0']")?.setAttribute("tabindex", "-1");
    this.buttons.get(date)?.setAttribute("tabindex", "0");
  }

  /** @param {string[]} dates */
  #month(dates) {
    const buttons = dates.flatMap((date) => this.buttons.get(date) ?? []);
    buttons[0].style.gridColumnStart = String(weekdayNumber(dates[0]) + 1);
    const initials = DAYS_OF_THE_WEEK.map((day) =>
      html("span", { "aria-hidden": true }, weekdayName(day)[0].toUpperCase()),
    );
    const name = monthName(dates[0]);
    const title = html("strong", { "aria-hidden": true }, name);
    return html("div", { class: "month", role: "group", "aria-label": name }, title, ...initials, ...buttons);
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const date = dateAt(event.target);
    if (!date || !STEPS[event.key]) return;
    event.preventDefault();
    this.buttons.get(later(date, STEPS[event.key]))?.focus();
  }
}

/** @type {(date: string, holiday?: string) => HTMLButtonElement} */
function dateButton(date, holiday) {
  const label = holiday ? `${dateName(date)}, ${holiday}` : dateName(date);
  const attributes = { type: "button", tabindex: -1, "data-date": date, "aria-label": label };
  const button = html(
    "button",
    { class: holiday ? "date holiday" : "date", ...attributes },
    date.slice(-2).replace(/^0/, ""),
  );
  if (holiday) button.title = holiday;
  return button;
}
