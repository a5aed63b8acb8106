// Shows a refused edit or undo beside the change that stands in its way.
import { html } from "../lib/dom.js";
import { sentence, summaryList } from "./words.js";

const STEP_WORDS = {
  undo: { title: "This change cannot be undone", advice: "Nothing was changed. Skip it, and the next Undo takes back your change before it." },
  redo: { title: "This change cannot be redone", advice: "Nothing was changed. Skip it, and the next Redo brings back your change after it." },
};

const side = (title, ...content) => html("section", { class: "stack" }, html("h3", {}, title), ...content);
const button = (text, value, kind = "") => html("button", { class: `button ${kind}`, value }, text);
const authors = (theirs) => [...new Set(theirs.map(({ author }) => author ?? "A colleague"))].join(" and ");
const theirSide = (theirs) => side(`Saved by ${authors(theirs)}`, summaryList(theirs.flatMap(({ summary }) => summary)));

/** Resolves to "mine", to "theirs", or to nothing if it is closed without a choice. */
export function askAboutClash({ theirs, mine }) {
  const title = `${authors(theirs)} changed this meanwhile`;
  if (!mine) {
    const advice = "So the earlier change cannot be undone by itself. Nothing was changed.";
    return ask(title, advice, [theirSide(theirs)], [button("Close", "theirs")]);
  }
  const advice = "Your change is not saved yet. Applying it keeps the rest of theirs.";
  const buttons = [button("Keep theirs", "theirs"), button("Apply mine", "mine", "primary")];
  return ask(title, advice, [theirSide(theirs), side("Yours", summaryList(mine))], buttons);
}

/** Resolves to "skip" if the step is to leave the list. */
export function askAboutRefusedStep(way, step, { theirs, faults }) {
  const obstacle = theirs?.length ? theirSide(theirs) : side("Why not", ...faults.map(({ cause }) => html("p", { class: "small" }, sentence(cause))));
  const sides = [side("Yours", summaryList([{ title: step.title, lines: step.lines ?? [] }])), obstacle];
  return ask(STEP_WORDS[way].title, STEP_WORDS[way].advice, sides, [button("Close", ""), button("Skip this step", "skip")]);
}

function ask(title, advice, sides, buttons) {
  const form = html(
    "form",
    { class: "stack", method: "dialog" },
    // The heading takes the focus, so that a key meant for a field decides nothing.
    html("h2", { id: "clash-title", tabindex: -1, autofocus: "" }, title),
    html("p", { class: "muted" }, advice),
    html("div", { class: sides.length > 1 ? "pair" : "" }, ...sides),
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
