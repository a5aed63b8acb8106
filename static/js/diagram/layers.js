// What planning by hand adds to a diagram: slots as bands, pins, the trains being moved, and clashes.
import { svg } from "../lib/dom.js";
import { inSight } from "./trains.js";

const listed = (pixels) => pixels.map(({ x, y }) => `${x},${y}`).join(" ");

/** Whether a train is the run's, and the repetition if one is given. */
export const belongs = (train, { run, repetition }) => train.run === run && (!repetition || train.repetition === repetition);

export const shifted = (train, minutes) => ({ ...train, points: train.points.map((point) => ({ ...point, minute: point.minute + minutes })) });

/** Everywhere that a train may be: between the earliest and the latest time of each event. */
export function band(train, { times, slots }, axes) {
  if (!slots) return [];
  const edge = (end) => train.points.map(({ position, minute }, index) => {
    const event = train.event + index;
    return axes.pixel({ position, minute: minute + (slots[event][end] - times[event]) / 60 });
  });
  return [svg("polygon", { class: "band", points: listed([...edge(0), ...edge(1).reverse()]), fill: train.color })];
}

export const pins = ({ pixels, color }) => pixels.map(({ x, y }) => svg("rect", { class: "pin", x: x - 2.5, y: y - 2.5, width: 5, height: 5, fill: color }));

export const ghost = ({ pixels, color }) => svg("polyline", { class: "ghost", points: listed(pixels), stroke: color });

export function box(a, b) {
  const [x, y] = [Math.min(a.x, b.x), Math.min(a.y, b.y)];
  return svg("rect", { class: "closing", x, y, width: Math.abs(a.x - b.x), height: Math.abs(a.y - b.y) });
}

/** Each train of a clash is traced in red, boldly where the clash is, and a sign stands on the spot. */
export function clashMarks(marks, trains, axes) {
  const visible = Map.groupBy(inSight(trains, axes), ({ run, repetition }) => JSON.stringify([run, repetition]));
  const traced = new Set();
  const [pieces, signs] = [[], []];
  for (const { trains: keys, minute, place } of marks) {
    const involved = keys.flatMap((key) => visible.get(JSON.stringify(key)) ?? []);
    for (const train of involved) traced.add(train);
    if (!place || !involved.length) continue;
    const own = involved.flatMap((train) => piecesAt(train, place));
    pieces.push(...own.map((pixels) => svg("polyline", { class: "clash here", points: listed(pixels) })));
    const ends = own.length ? own.flat() : [axes.pixel({ position: place[0], minute })];
    const [x, y] = ["x", "y"].map((key) => ends.reduce((sum, end) => sum + end[key], 0) / ends.length);
    signs.push(svg("g", { class: "clash-sign", transform: `translate(${x} ${y})` }, svg("circle", { r: 7 }), svg("text", {}, "!")));
  }
  return [...[...traced].map(({ pixels }) => svg("polyline", { class: "clash", points: listed(pixels) })), ...pieces, ...signs];
}

function piecesAt({ points, pixels }, place) {
  const isThere = (index) => place.length === 2 && index % 2 === 0 && [index, index + 1].every((at) => place.includes(points[at].position));
  return points.flatMap((_, index) => (isThere(index) ? [pixels.slice(index, index + 2)] : []));
}
