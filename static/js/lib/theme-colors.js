// The colours of the present theme, for what is drawn by script.
import { html } from "./dom.js";

const LEAST_LUMA_ON_DARK = 155;
const MOST_LUMA_ON_LIGHT = 160;

/** @param {string} name A colour token of tokens.css, such as "--line". */
export function token(name) {
  const probe = document.body.appendChild(html("span", { hidden: "", style: `color: var(${name})` }));
  const { color } = getComputedStyle(probe);
  probe.remove();
  return color;
}

/**
 * Lightens or darkens a colour just enough to be legible on a dark or a light surface.
 * @param {string} color As #rrggbb.
 * @param {boolean} isDark
 */
export function legible(color, isDark) {
  const channels = [1, 3, 5].map((start) => parseInt(color.slice(start, start + 2), 16));
  const luma = 0.299 * channels[0] + 0.587 * channels[1] + 0.114 * channels[2];
  const [target, share] = isDark
    ? [255, (LEAST_LUMA_ON_DARK - luma) / (255 - luma)]
    : [0, (luma - MOST_LUMA_ON_LIGHT) / luma];
  return `rgb(${channels.map((value) => Math.round(value + (target - value) * Math.max(share, 0)))})`;
}

/** @returns {(color: string) => string} `legible` for the present theme. */
export function legibleOnSurface() {
  const isDark = Number(token("--surface").match(/\d+/)?.[0]) < 128;
  return (color) => legible(color, isDark);
}

/** @type {(callback: () => void, signal: AbortSignal) => void} */
export function onThemeChange(callback, signal) {
  document.addEventListener("theme:changed", callback, { signal });
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", callback, { signal });
}
