// The stations' boxes, as the server has drawn them.
import { dataOf } from "../lib/find.js";

/** @typedef {import("../lib/geometry.js").Box & { node: string, isSaved: boolean, element: Element }} StationBox */

/**
 * The hub first, and then by falling weight.
 * @param {SVGSVGElement} picture
 * @returns {StationBox[]}
 */
export const boxesIn = (picture) =>
  [...picture.querySelectorAll("rect.box")].map((element) => ({
    node: dataOf(element, "node"),
    isSaved: "saved" in element.dataset,
    element,
    x: element.x.baseVal.value,
    y: element.y.baseVal.value,
    width: element.width.baseVal.value,
    height: element.height.baseVal.value,
  }));

/** @param {import("../lib/geometry.js").Box} box */
export const middleOf = ({ x, y, width, height }) => ({ x: x + width / 2, y: y + height / 2 });
