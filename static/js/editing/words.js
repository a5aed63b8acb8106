import { html } from "../lib/dom.js";
import { capitalized } from "../lib/text.js";

/** @param {string} text */
export const sentence = (text) => capitalized(text) + (/[.?]$/.test(text) ? "" : ".");

/**
 * The server's summary of a change, as a list.
 * @param {import("./types.js").Summary} summary
 */
export function summaryList(summary) {
  const entries = summary.map(({ title, lines }) =>
    html("li", {}, html("strong", {}, title), ...lines.map((line) => html("p", {}, line))),
  );
  return html("ul", { class: "summary", role: "list" }, ...entries);
}
