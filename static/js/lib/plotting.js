// Plotly, loaded once and dressed in the page's tokens.
import { html } from "./dom.js";

export const CONFIG = { displayModeBar: false, showTips: false, doubleClick: false, showAxisDragHandles: false };

let loading;

export function loadPlotly() {
  return (loading ??= new Promise((resolve, reject) => {
    const script = html("script", { src: new URL("../../plotly/plotly.min.js", import.meta.url) });
    Object.assign(script, { onload: () => resolve(window.Plotly), onerror: reject });
    document.head.append(script);
  }));
}

// As a module, it has Plotly ready by the time that the first timetable comes.
export default loadPlotly;

/** The present value of a colour token, such as "--line". */
export function token(name) {
  const probe = document.body.appendChild(html("span", { hidden: "", style: `color: var(${name})` }));
  const { color } = getComputedStyle(probe);
  probe.remove();
  return color;
}

export function themedLayout() {
  return {
    paper_bgcolor: "transparent",
    plot_bgcolor: "transparent",
    font: { family: getComputedStyle(document.body).fontFamily, size: 11, color: token("--text-soft") },
    showlegend: false,
  };
}

/** A function that moves a #rrggbb colour as far from the ground as it takes to be legible there. */
export function legibleOnGround() {
  const dark = Number(token("--surface").match(/\d+/)[0]) < 128;
  return (color) => {
    const channels = color.match(/\w\w/g).map((hex) => parseInt(hex, 16));
    const luma = 0.299 * channels[0] + 0.587 * channels[1] + 0.114 * channels[2];
    const [ground, share] = dark ? [255, (155 - luma) / (255 - luma)] : [0, (luma - 160) / luma];
    return `rgb(${channels.map((value) => Math.round(value + (ground - value) * Math.max(share, 0)))})`;
  };
}

export function onThemeChange(callback, signal) {
  document.addEventListener("theme:changed", callback, { signal });
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", callback, { signal });
}
