// What planning by hand adds to a diagram: slots as bands, pins, the trains being moved, and clashes.
import { svg } from "../lib/dom.js";
import { inSight } from "./trains.js";

/** @import { Point } from "../lib/geometry.js" */
/** @import { Axes } from "./axes.js" */
/** @import { Choice, Clash, DraftRun, DrawnTrain, Train } from "./types.js" */

/** @param {Point[]} pixels */
const listed = (pixels) => pixels.map(({ x, y }) => `${x},${y}`).join(" ");

/**
 * Whether a train is among those chosen.
 * @type {(train: Train, choice: Choice) => boolean}
 */
export const belongs = (train, { run, repetition }) =>
  train.run === run && (!repetition || train.repetition === repetition);

/** @type {(train: Train, minutes: number) => Train} */
export const shifted = (train, minutes) => ({
  ...train,
  points: train.points.map((point) => ({ ...point, minute: point.minute + minutes })),
});

/**
 * Everywhere that a train may be: between the earliest and the latest time of each event.
 * @type {(train: Train, run: DraftRun, axes: Axes) => SVGElement[]}
 */
export function band(train, { times, slots }, axes) {
  if (!slots) return [];
  /** @param {0 | 1} end */
  const edge = (end) =>
    train.points.map(({ position, minute }, index) => {
      const event = train.event + index;
      return axes.pixel({ position, minute: minute + (slots[event][end] - times[event]) / 60 });
    });
  return [svg("polygon", { class: "band", points: listed([...edge(0), ...edge(1).reverse()]), fill: train.color })];
}

/** @param {DrawnTrain} train */
export const pins = ({ pixels, color }) =>
  pixels.map(({ x, y }) => svg("rect", { class: "pin", x: x - 2.5, y: y - 2.5, width: 5, height: 5, fill: color }));

/** @param {DrawnTrain} train */
export const ghost = ({ pixels, color }) => svg("polyline", { class: "ghost", points: listed(pixels), stroke: color });

/**
 * Each train of a clash is traced in red, boldly where the clash is, and a sign stands on the spot.
 * @type {(marks: Clash[], trains: Train[], axes: Axes) => SVGElement[]}
 */
export function clashMarks(marks, trains, axes) {
  const visible = Map.groupBy(inSight(trains, axes), ({ run, repetition }) => JSON.stringify([run, repetition]));
  /** @type {Set<DrawnTrain>} */
  const traced = new Set();
  const pieces = [];
  const signs = [];
  for (const { trains: keys, minute, place } of marks) {
    const involved = keys.flatMap((key) => visible.get(JSON.stringify(key)) ?? []);
    for (const train of involved) traced.add(train);
    if (!place || !involved.length) continue;
    const own = involved.flatMap((train) => piecesAt(train, place));
    pieces.push(...own.map((pixels) => svg("polyline", { class: "clash here", points: listed(pixels) })));
    const ends = own.length ? own.flat() : [axes.pixel({ position: place[0], minute })];
    const x = ends.reduce((sum, end) => sum + end.x, 0) / ends.length;
    const y = ends.reduce((sum, end) => sum + end.y, 0) / ends.length;
    signs.push(
      svg(
        "g",
        { class: "clash-sign", transform: `translate(${x} ${y})` },
        svg("circle", { r: 7 }),
        svg("text", {}, "!"),
      ),
    );
  }
  return [
    ...[...traced].map(({ pixels }) => svg("polyline", { class: "clash", points: listed(pixels) })),
    ...pieces,
    ...signs,
  ];
}

/** @type {(train: DrawnTrain, place: number[]) => Point[][]} */
function piecesAt({ points, pixels }, place) {
  /** @param {number} index */
  const isThere = (index) =>
    place.length === 2 && index % 2 === 0 && [index, index + 1].every((at) => place.includes(points[at].position));
  return points.flatMap((_, index) => (isThere(index) ? [pixels.slice(index, index + 2)] : []));
}
