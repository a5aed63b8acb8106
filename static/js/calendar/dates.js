// Dates are texts like 2027-05-08, which sort as they should. They are reckoned in UTC, where every day has 24 hours.
import { language } from "../lib/language.js";

/** @import { Calendar } from "./types.js" */

const DAY_MS = 86_400_000;

export const DAYS_OF_THE_WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

/** @type {(date: string, days: number) => string} */
export const later = (date, days) => new Date(Date.parse(date) + days * DAY_MS).toISOString().slice(0, 10);

/**
 * From the earlier of two dates to the later, both included.
 * @type {(one: string, other: string) => string[]}
 */
export function between(one, other) {
  const length = Math.abs(Date.parse(other) - Date.parse(one)) / DAY_MS + 1;
  return Array.from({ length }, (_, days) => later(one < other ? one : other, days));
}

/**
 * Monday is 0.
 * @param {string} date
 */
export const weekdayNumber = (date) => (new Date(date).getUTCDay() + 6) % DAYS_OF_THE_WEEK.length;

/** @type {(calendar: Calendar, date: string) => string} */
export const countsAs = (calendar, date) =>
  calendar.holidays.find((holiday) => holiday.date === date)?.as ?? DAYS_OF_THE_WEEK[weekdayNumber(date)];

/** @type {(period: Calendar["periods"][0], date: string) => boolean} */
export const isIn = (period, date) =>
  period.dates.some((entry) => (Array.isArray(entry) ? entry[0] <= date && date <= entry[1] : entry === date));

/** @param {Intl.DateTimeFormatOptions} options */
function formatter(options) {
  const format = new Intl.DateTimeFormat(language === "en" ? "en-GB" : language, { ...options, timeZone: "UTC" });
  return (/** @type {string} */ date) => format.format(new Date(date)).replace(",", "");
}

export const dateName = formatter({ weekday: "long", day: "numeric", month: "long", year: "numeric" });
export const monthName = formatter({ month: "long", year: "numeric" });

/** @param {string} weekday */
export const weekdayName = (weekday) =>
  formatter({ weekday: "long" })(later("2024-01-01", DAYS_OF_THE_WEEK.indexOf(weekday)));
