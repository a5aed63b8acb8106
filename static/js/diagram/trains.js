// The trains of a figure, read back from its traces, and which of them is under the pointer.
import { distanceToSegment } from "../lib/geometry.js";
import { required } from "../lib/required.js";

/** @import { DrawnTrain, Figure, Hit, Train } from "./types.js" */

const REACH = 8;

/** @type {(figure: Figure) => Train[]} */
export function trainsOf({ data, layout }) {
  return data
    .filter((trace) => trace.meta.layer === "trains")
    .flatMap((trace) => {
      const [positions, minutes] = layout.meta.swapped ? [trace.y, trace.x] : [trace.x, trace.y];
      let index = 0;
      return trace.meta.trains.map((train) => {
        const points = [];
        for (; typeof positions[index] === "number"; index++)
          points.push({ position: required(positions[index]), minute: required(minutes[index]) });
        index++;
        return { ...train, line: trace.meta.line, color: required(trace.line.color), points };
      });
    });
}

/** @type {(train: Train, point: number) => string | null | undefined} */
export const platformAt = ({ platforms, event }, point) => platforms?.[Math.ceil((event + point) / 2)];

/** @type {(trains: Train[], axes: import("./axes.js").Axes) => DrawnTrain[]} */
export function inSight(trains, axes) {
  return trains
    .filter(({ points }) => points[0].minute <= axes.view[1] && points[points.length - 1].minute >= axes.view[0])
    .map((train) => ({ ...train, pixels: train.points.map((point) => axes.pixel(point)) }));
}

/** @type {(trains: DrawnTrain[], spot: import("../lib/geometry.js").Point) => Hit | null} */
export function trainAt(trains, spot) {
  /** @type {Hit | null} */
  let nearest = null;
  for (const train of trains) {
    for (let piece = 0; piece < train.pixels.length - 1; piece++) {
      const distance = distanceToSegment(spot, train.pixels[piece], train.pixels[piece + 1]);
      if (distance < (nearest?.distance ?? REACH)) nearest = { train, piece, distance };
    }
  }
  return nearest;
}
