// Measures and trims text for labels.
import { required } from "./required.js";

/** @type {Map<string, number>} */
const widths = new Map();
/** @type {CanvasRenderingContext2D | undefined} */
let ruler;
/** @type {string | undefined} */
let family;

/**
 * The width of a text in the page's typeface.
 * @param {string} text
 * @param {string} font A weight and size, such as "600 11px".
 */
export function textWidth(text, font) {
  const key = `${font} ${text}`;
  let width = widths.get(key);
  if (width === undefined) {
    ruler ??= required(document.createElement("canvas").getContext("2d"));
    family ??= getComputedStyle(document.body).fontFamily;
    ruler.font = `${font} ${family}`;
    width = ruler.measureText(text).width;
    widths.set(key, width);
  }
  return width;
}

/** @type {(text: string, longest: number) => string} */
export const shortened = (text, longest) => (text.length > longest ? `${text.slice(0, longest - 1)}…` : text);

/** @param {string} text */
export const capitalized = (text) => text.charAt(0).toUpperCase() + text.slice(1);
