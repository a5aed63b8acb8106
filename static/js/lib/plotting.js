// Loads Plotly once, and styles it like the page.
import { html } from "./dom.js";
import { token } from "./theme-colors.js";

/** @type {Parameters<PlotlyLibrary["react"]>[3]} */
export const CONFIG = { displayModeBar: false, showTips: false, doubleClick: false, showAxisDragHandles: false };

/** @type {Promise<PlotlyLibrary> | undefined} */
let loading;

export function loadPlotly() {
  return (loading ??= new Promise((resolve, reject) => {
    const script = html("script", { src: new URL("../../plotly/plotly.min.js", import.meta.url) });
    Object.assign(script, { onload: () => resolve(window.Plotly), onerror: reject });
    document.head.append(script);
  }));
}

// As a module, it loads Plotly ahead of time, while a page waits for its first timetable.
export default loadPlotly;

/**
 * Plotly reads HTML and %{…} in labels, and users' text must stay text.
 * @param {string} text
 */
export const escapeLabel = (text) => text.replace(/[&<>%]/g, (sign) => `&#${sign.charCodeAt(0)};`);

export function themedLayout() {
  return {
    paper_bgcolor: "transparent",
    plot_bgcolor: "transparent",
    font: { family: getComputedStyle(document.body).fontFamily, size: 11, color: token("--text-soft") },
    showlegend: false,
  };
}
