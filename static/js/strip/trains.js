// A row's trains, counted from 0, in a planner's words. Times are seconds.
import { formatClock } from "../lib/clock.js";
import { clamp } from "../lib/geometry.js";
import { gettext } from "../lib/language.js";

/** @import { DaySet, Row } from "./types.js" */

/** @type {(row: Row, train: number) => number} */
export const timeOf = (row, train) => row.first + train * row.every;
/** @type {(row: Row, train: number) => string} */
export const clockOf = (row, train) => formatClock(timeOf(row, train) / 60);
/** @param {Row} row */
export const lastTrain = (row) => row.trains.length - 1;
/** @type {(row: Row, time: number) => number} */
export const nearestTrain = (row, time) =>
  clamp(Math.round((time - row.first) / (row.every || Infinity)), 0, lastTrain(row));
/**
 * The whole numbers between two, both included, in rising order.
 * @type {(from: number, to: number) => number[]}
 */
export const span = (from, to) => Array.from({ length: Math.abs(to - from) + 1 }, (_, k) => Math.min(from, to) + k);

/** @type {(row: Row, train: number) => DaySet} */
export const daysOf = (row, train) => row.daySets[row.trains[train]];
/** @param {Row} row */
export const usualDays = (row) => row.daySets[0];

/**
 * Whether a train runs on the day on show or, if none is given, at all.
 * @type {(row: Row, train: number, day?: string) => boolean}
 */
export function runs(row, train, day) {
  const { today, ever } = daysOf(row, train);
  return day ? today : ever;
}

/**
 * How a train differs from the usual on a day, as the class of its tick.
 * @type {(row: Row, train: number, day: string) => "cancelled" | "off" | "some" | ""}
 */
export function stateOn(row, train, day) {
  if (!runs(row, train)) return "cancelled";
  if (!runs(row, train, day)) return "off";
  return daysOf(row, train) === usualDays(row) ? "" : "some";
}

/** @type {(row: Row, train: number) => string} */
export function trainName(row, train) {
  const counted = row.number && String(row.number[0] + train * row.number[1]);
  const own = row.numbers.length ? row.numbers[train] : counted;
  const number = own ? ` ${gettext("(no. {number})", { number: own })}` : "";
  const isReplaced = !runs(row, train) && row.replaced.includes(train);
  const days = isReplaced ? gettext("in another run of the line") : daysOf(row, train).name;
  return `${clockOf(row, train)} ${row.id}${number}, ${days}`;
}

/**
 * The names of the links that hold, or have lapsed, at any of these trains.
 * @type {(row: Row, trains: number[], state: "holds" | "lapsed") => string[]}
 */
export const linksAt = (row, trains, state) => [
  ...new Set(row.links.filter((link) => link[state].some((train) => trains.includes(train))).map(({ name }) => name)),
];

/** @type {(row: Row, trains: number[], isCancelling: boolean) => string} */
export function lapseWarning(row, trains, isCancelling) {
  const links = linksAt(row, trains, "holds").join("; ");
  if (!links) return "";
  const warning = isCancelling
    ? gettext("Cancelling would let lapse: {links}.", { links })
    : gettext("This would let lapse: {links}.", { links });
  return ` ${warning}`;
}

/** @type {(row: Row, trains: number[]) => string} */
export function describe(row, trains) {
  const [first, last] = [trains[0], trains[trains.length - 1]];
  const subject =
    trains.length === 1
      ? trainName(row, first)
      : gettext("{trains} trains of {run}, {first}–{last}", {
          trains: trains.length,
          run: row.id,
          first: clockOf(row, first),
          last: clockOf(row, last),
        });
  const links = linksAt(row, trains, "lapsed").join("; ");
  const lapsed = links && ` ${gettext("Lapsed here: {links}.", { links })}`;
  return `${subject}.${lapseWarning(row, trains, true)}${lapsed}`;
}
