// Shows a refused edit beside the one that came first.
import { html } from "../lib/dom.js";
import { summaryList } from "./words.js";

const side = (title, ...content) => html("section", { class: "stack" }, html("h3", {}, title), ...content);

/** Resolves to "mine", to "theirs", or to nothing if it is closed without a choice. */
export function askAboutClash({ theirs, mine }) {
  const who = [...new Set(theirs.map(({ author }) => author ?? "A colleague"))].join(" and ");
  const advice = mine
    ? "Your change is not saved yet. Applying it keeps the rest of theirs."
    : "So the earlier change cannot be undone by itself. Nothing was changed.";
  const sides = [side(`Saved by ${who}`, summaryList(theirs.flatMap(({ summary }) => summary)))];
  const buttons = [html("button", { class: "button", value: "theirs" }, mine ? "Keep theirs" : "Close")];
  if (mine) {
    sides.push(side("Yours", summaryList(mine)));
    buttons.push(html("button", { class: "button primary", value: "mine" }, "Apply mine"));
  }
  const form = html(
    "form",
    { class: "stack", method: "dialog" },
    // The heading takes the focus, so that a key meant for a field decides nothing.
    html("h2", { id: "clash-title", tabindex: -1, autofocus: "" }, `${who} changed this meanwhile`),
    html("p", { class: "muted" }, advice),
    html("div", { class: mine ? "pair" : "" }, ...sides),
    html("div", { class: "row end" }, ...buttons),
  );
  const dialog = document.body.appendChild(html("dialog", { class: "wide clash", "aria-labelledby": "clash-title" }, form));
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue);
    });
  });
}
