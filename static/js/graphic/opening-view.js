// Where a network graphic opens: whole if its minutes can be read so, and else on the busiest part round its hub.
import { clamp } from "../lib/geometry.js";

/** @import { Box } from "../lib/geometry.js" */

/** The drawing's units for one pixel. Minutes are 11 units high, and grow as the drawing shrinks. */
export const READABLE = 1.15;
export const SMALLEST_LEGIBLE = 2.1;
const STILL_LEGIBLE = 1.65;
const ROOM_FOR_MINUTES = 50;
/** Boxes that lie far apart are shown smaller, until so many of them give a picture of the network; fewer on a phone. */
const ENOUGH_BOXES = 6;
const PIXELS_FOR_A_BOX = 130;
const UNITS = [READABLE, 1.35, STILL_LEGIBLE, 2];

/**
 * @param {Box[]} boxes The hub first.
 * @param {Box} extent
 * @param {{ width: number, height: number }} pixels
 * @returns {import("../lib/viewport.js").View | null} Null for the whole drawing.
 */
export function openingView(boxes, extent, pixels) {
  if (!boxes.length || Math.max(extent.width / pixels.width, extent.height / pixels.height) <= STILL_LEGIBLE)
    return null;
  const views = UNITS.map((unit) => busiestWindow(boxes, extent, pixels, unit));
  const enough = Math.min(ENOUGH_BOXES, Math.round(pixels.width / PIXELS_FOR_A_BOX));
  const wanted = Math.min(enough, Math.max(...views.map(({ count }) => count)));
  return (views.find(({ count }) => count >= wanted) ?? views[0]).view;
}

/**
 * With the number of boxes that it shows whole.
 * @param {Box[]} boxes
 * @param {Box} extent
 * @param {{ width: number, height: number }} pixels
 * @param {number} unit
 */
function busiestWindow(boxes, extent, pixels, unit) {
  const [width, height] = [pixels.width * unit, pixels.height * unit];
  const [hub] = boxes;
  // A box grows with its lines, so the window with the most of the boxes' area shows the most lines.
  /** @type {(left: number, top: number) => number} */
  const filled = (left, top) =>
    boxes.reduce(
      (area, box) => area + shared(box.x, box.width, left, width) * shared(box.y, box.height, top, height),
      0,
    );
  const lefts = starts(hub.x, hub.width, width, extent.x, extent.width);
  const tops = starts(hub.y, hub.height, height, extent.y, extent.height);
  const windows = lefts.flatMap((left) => tops.map((top) => ({ left, top, area: filled(left, top) })));
  const { left, top } = windows.reduce((best, one) => (one.area > best.area ? one : best));
  const inside = boxes.filter(
    (box) => box.x >= left && box.x + box.width <= left + width && box.y >= top && box.y + box.height <= top + height,
  );
  return { view: { x: left + width / 2, y: top + height / 2, unit }, count: inside.length };
}

/**
 * Along one axis: where a window may begin that holds the hub clear of its edges, the centred one first. The name is at
 * the hub's far end.
 * @type {(hub: number, hubSize: number, size: number, first: number, length: number) => number[]}
 */
function starts(hub, hubSize, size, first, length) {
  if (length <= size) return [first + (length - size) / 2];
  const leeway = (size - hubSize) / 2 - ROOM_FOR_MINUTES;
  const centred = hub + (hubSize - size) / 2 + Math.max(-leeway, 0);
  const shares = leeway > 0 ? [0, -0.2, 0.2, -0.4, 0.4, -0.6, 0.6] : [0];
  return shares.map((share) => clamp(centred + share * leeway, first, first + length - size));
}

/**
 * How much of a box, with the minutes round it, lies in a window along one axis.
 * @type {(start: number, size: number, first: number, length: number) => number}
 */
const shared = (start, size, first, length) =>
  Math.max(Math.min(start + size + ROOM_FOR_MINUTES, first + length) - Math.max(start - ROOM_FOR_MINUTES, first), 0);
