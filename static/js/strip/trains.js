// A row's trains, counted from 0, in a planner's words. Times are seconds.
import { formatClock } from "../lib/clock.js";

export const WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

export const timeOf = (row, train) => row.first + train * row.every;
export const clockOf = (row, train) => formatClock(timeOf(row, train) / 60);
export const lastTrain = (row) => row.trains.length - 1;
export const span = (from, to) => Array.from({ length: Math.abs(to - from) + 1 }, (_, k) => Math.min(from, to) + k);

function describeDays(days) {
  const names = WEEKDAYS.filter((_, bit) => days & (1 << bit)).map((day) => day[0].toUpperCase() + day.slice(1));
  return { 0: "cancelled", 31: "Mon–Fri", 127: "daily" }[days] ?? names.join(", ");
}

export function trainName(row, train) {
  const counted = row.number && String(row.number[0] + train * row.number[1]);
  const own = row.numbers.length ? row.numbers[train] : counted;
  const number = own ? ` (no. ${own})` : "";
  const days = !row.trains[train] && row.replaced.includes(train) ? "in another run of the line" : describeDays(row.trains[train]);
  return `${clockOf(row, train)} ${row.id}${number}, ${days}`;
}

/** The names of the links that hold, or have lapsed, at any of these trains. */
export const linksAt = (row, trains, state) => [
  ...new Set(row.links.filter((link) => link[state].some((train) => trains.includes(train))).map(({ name }) => name)),
];

export function lapseWarning(row, trains, verb) {
  const names = linksAt(row, trains, "holds");
  return names.length ? ` ${verb} would let lapse: ${names.join("; ")}.` : "";
}

export function describe(row, trains) {
  const [first, last] = [trains[0], trains.at(-1)];
  const subject = trains.length === 1 ? trainName(row, first) : `${trains.length} trains of ${row.id}, ${clockOf(row, first)}–${clockOf(row, last)}`;
  const lapsed = linksAt(row, trains, "lapsed");
  return `${subject}.${lapseWarning(row, trains, "Cancelling")}${lapsed.length ? ` Lapsed here: ${lapsed.join("; ")}.` : ""}`;
}
