// Keeps a network graphic readable as it shrinks: first its type grows, and then the stations' names replace the minutes.
import { setAttributes, svg } from "../lib/dom.js";
import { dataOf } from "../lib/find.js";
import { clamp } from "../lib/geometry.js";
import { LabelSpace, SIDES } from "../lib/label-space.js";
import { textWidth } from "../lib/text.js";
import { boxesIn, middleOf } from "./boxes.js";
import { READABLE, SMALLEST_LEGIBLE } from "./opening-view.js";

/** @import { Viewport } from "../lib/viewport.js" */

/** Larger minutes would touch the next line. */
const MOST_GROWTH = 1.4;
const NAME_HEIGHT = 12;

/**
 * @param {Viewport} viewport
 * @param {boolean} [inFull] For paper and files, which can be read more closely than a screen.
 */
export function showDetail(viewport, inFull = document.documentElement.matches(".printing")) {
  const { picture } = viewport;
  const unit = inFull ? READABLE : viewport.unit;
  const [growth, isOverview] = [clamp(unit / READABLE, 1, MOST_GROWTH), unit > SMALLEST_LEGIBLE];
  picture.style.setProperty("--growth", growth.toFixed(2));
  picture.classList.toggle("large-type", growth > 1.2);
  picture.classList.toggle("overview", isOverview);
  picture.querySelector(".overview-names")?.remove();
  if (isOverview) picture.append(svg("g", { class: "overview-names" }, ...names(viewport)));
}

/**
 * Beside their boxes. The weightiest come first, and one that finds no room is left out.
 * @param {Viewport} viewport
 */
function names(viewport) {
  const { picture, unit } = viewport;
  const plates = new Map([...picture.querySelectorAll("g.plate")].map((plate) => [dataOf(plate, "node"), plate]));
  const room = new LabelSpace(viewport.width, viewport.height);
  for (const path of picture.querySelectorAll("path.reach")) {
    const corners = (path.getAttribute("d") ?? "").slice(1).split("L");
    const points = corners.map((corner) => corner.split(" ").map(Number)).map(([x, y]) => viewport.pixel({ x, y }));
    points.slice(1).forEach((point, index) => room.addLine(points[index], point));
  }
  return boxesIn(picture).flatMap((box) => {
    const [plate, { x, y }] = [plates.get(box.node), viewport.pixel(middleOf(box))];
    if (!plate || !viewport.inSight(middleOf(box))) return [];
    const name = dataOf(plate, "name");
    const length = textWidth(name, "600 11px") + 4;
    const places = SIDES.map(([dx, dy]) => ({
      x: x + (dx * (box.width / unit + length + 6)) / 2,
      y: y + (dy * (box.height / unit + NAME_HEIGHT + 6)) / 2,
      width: length,
      height: NAME_HEIGHT,
    }));
    const place = places.find((one) => room.claim(one)) ?? places.find((one) => room.claim(one, 0.3));
    if (!place) return [];
    const label = svg("text", { "data-node": box.node }, name);
    setAttributes(label, { x: viewport.left + place.x * unit, y: viewport.top + place.y * unit });
    return [label];
  });
}
