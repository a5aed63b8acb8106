// The lines of some trains, as keys for a legend.
import { html } from "../lib/dom.js";

/** @import { Train } from "./types.js" */

/** @type {(name: string, color: string) => HTMLElement} */
export const penKey = (name, color) => html("span", { class: "line-name", style: `--pen: ${color}` }, name);

/** @param {Train[]} trains */
export function lineKeys(trains) {
  return [...Map.groupBy(trains, ({ line }) => line)]
    .sort(([a], [b]) => a.localeCompare(b, "en", { numeric: true }))
    .map(([line, own]) => penKey(line, usualColor(own)));
}

/**
 * A few trains of a line may be of another category, and so of another colour.
 * @param {Train[]} trains
 */
function usualColor(trains) {
  const [[color]] = [...Map.groupBy(trains, ({ color }) => color)].sort(([, a], [, b]) => b.length - a.length);
  return color;
}
