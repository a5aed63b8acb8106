import { html } from "../lib/dom.js";

export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1) + (/[.?]$/.test(text) ? "" : ".");

/** The server's summary of a change, as a list. */
export function summaryList(summary) {
  const entry = ({ title, lines }) => html("li", {}, html("strong", {}, title), ...lines.map((line) => html("p", {}, line)));
  return html("ul", { class: "summary", role: "list" }, ...summary.map(entry));
}
