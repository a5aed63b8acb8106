// Names along the trains and minutes beside their events. What has no room at this zoom is left out.
import { minuteOf } from "../lib/clock.js";
import { svg } from "../lib/dom.js";
import { LabelSpace } from "../lib/label-space.js";
import { textWidth } from "../lib/text.js";

/** @import { Point, Size } from "../lib/geometry.js" */
/** @import { Axes } from "./axes.js" */
/** @import { DrawnTrain } from "./types.js" */

/**
 * An arrival or a departure at `here`. `there` is the other end of the section that the train leaves or enters.
 * @typedef {{ here: Point, there: Point, minute: number, passes: boolean, color: string }} TrainEvent
 */

const MINUTE_BOX = { width: 13, height: 9 };
const LEAST_PIXELS_PER_MINUTE = 1.6;
const TRIES_FOR_A_NAME = 8;

/** @type {(trains: DrawnTrain[], axes: Axes) => SVGTextElement[]} */
export function labelsFor(trains, axes) {
  const room = new LabelSpace(axes.width, axes.height);
  for (const { pixels } of trains) pixels.slice(1).forEach((pixel, index) => room.addLine(pixels[index], pixel));
  const names = trains.flatMap((train) => nameOf(train, axes, room));
  if (axes.pixelsPerMinute < LEAST_PIXELS_PER_MINUTE) return names;
  // Where a train starts, ends or waits matters more than where it passes.
  const events = trains.flatMap(eventsOf).sort((a, b) => Number(a.passes) - Number(b.passes));
  return [...names, ...events.flatMap((event) => minuteBeside(event, axes, room))];
}

/** @type {(train: DrawnTrain, axes: Axes, room: LabelSpace) => SVGTextElement[]} */
function nameOf({ label, color, pixels }, axes, room) {
  const width = textWidth(label, "600 11px") + 4;
  for (const { x, y, angle } of spotsForName(pixels, axes).slice(0, TRIES_FOR_A_NAME)) {
    for (const side of [9, -9]) {
      const box = { x: x + side * Math.sin(angle), y: y - side * Math.cos(angle), width, height: 11, angle };
      if (!room.claim(box, 0.04)) continue;
      const transform = `translate(${box.x} ${box.y}) rotate(${(angle * 180) / Math.PI})`;
      return [svg("text", { class: "train-label", fill: color, transform }, label)];
    }
  }
  return [];
}

/**
 * Spots in sight on the pieces between stations, on the longest piece first.
 * @param {Point[]} pixels
 * @param {Size} size
 */
function spotsForName(pixels, { width, height }) {
  const spots = [];
  for (let index = 0; index < pixels.length; index += 2) {
    const [a, b] = [pixels[index], pixels[index + 1]];
    const [dx, dy] = [b.x - a.x, b.y - a.y];
    const length = Math.hypot(dx, dy);
    for (const share of length > 90 ? [0.5, 0.3, 0.7] : [0.5]) {
      spots.push({ x: a.x + share * dx, y: a.y + share * dy, angle: Math.atan(dy / dx), length });
    }
  }
  return spots.filter(({ x, y }) => x > 0 && y > 0 && x < width && y < height).sort((a, b) => b.length - a.length);
}

/** @type {(train: DrawnTrain) => TrainEvent[]} */
function eventsOf({ points, pixels, color }) {
  return points.flatMap((point, index) => {
    const departs = index % 2 === 0;
    const passes = points[departs ? index - 1 : index + 1]?.minute === point.minute;
    const [here, there] = [pixels[index], pixels[departs ? index + 1 : index - 1]];
    return passes && !departs ? [] : [{ here, there, minute: point.minute, passes, color }];
  });
}

/**
 * In the section that the train enters or leaves: before a departure and after an arrival, or else across the line.
 * @type {(event: TrainEvent, axes: Axes, room: LabelSpace) => SVGTextElement[]}
 */
function minuteBeside({ here, there, minute, passes, color }, axes, room) {
  const { x: along, y: down } = axes.turn(there.x - here.x, there.y - here.y);
  const { x: reach, y: depth } = axes.turn(MINUTE_BOX.width / 2 + 3.5, MINUTE_BOX.height / 2 + 3);
  const across = depth + Math.abs(down / along) * 1.6 * reach;
  for (const offset of across < 3 * depth ? [-depth, across] : [-depth]) {
    const shift = axes.turn(Math.sign(along) * reach, (Math.sign(down) || 1) * offset);
    const [x, y] = [here.x + shift.x, here.y + shift.y];
    if (!room.claim({ x, y, ...MINUTE_BOX }, 0.02)) continue;
    return [
      svg("text", { class: "minute", x, y, fill: color, "font-style": passes ? "italic" : "normal" }, minuteOf(minute)),
    ];
  }
  return [];
}
