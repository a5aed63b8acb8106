// Shows a refused edit or undo beside the change that stands in its way.
import { showDialog } from "../lib/dialogs.js";
import { html } from "../lib/dom.js";
import { gettext, language } from "../lib/language.js";
import { sentence, summaryList } from "./words.js";

/** @import { Direction, Refused, Step, TheirChange } from "./types.js" */

const STEP_WORDS = {
  undo: {
    title: gettext("This change cannot be undone"),
    advice: gettext("Nothing was changed. Skip it, and the next Undo takes back your change before it."),
  },
  redo: {
    title: gettext("This change cannot be redone"),
    advice: gettext("Nothing was changed. Skip it, and the next Redo brings back your change after it."),
  },
};

/** @type {(title: string, ...content: Node[]) => HTMLElement} */
const side = (title, ...content) => html("section", { class: "stack" }, html("h3", {}, title), ...content);
/** @type {(text: string, value: string, kind?: string) => HTMLElement} */
const button = (text, value, kind = "") => html("button", { class: `button ${kind}`, value }, text);
/** @param {TheirChange[]} theirs */
const authors = (theirs) =>
  new Intl.ListFormat(language).format(new Set(theirs.map(({ author }) => author ?? gettext("A colleague"))));
/** @param {TheirChange[]} theirs */
const theirSide = (theirs) =>
  side(
    gettext("Saved by {authors}", { authors: authors(theirs) }),
    summaryList(theirs.flatMap(({ summary }) => summary)),
  );

/**
 * Resolves to "mine", to "theirs", or to nothing if it is closed without a choice.
 * @param {Refused} refusal
 */
export function askAboutClash({ theirs = [], mine }) {
  const title = gettext("{authors} changed this meanwhile", { authors: authors(theirs) });
  if (!mine) {
    const advice = gettext("So the earlier change cannot be undone by itself. Nothing was changed.");
    return ask(title, advice, [theirSide(theirs)], [button(gettext("Close"), "theirs")]);
  }
  const advice = gettext("Your change is not saved yet. Applying it keeps the rest of theirs.");
  const buttons = [button(gettext("Keep theirs"), "theirs"), button(gettext("Apply mine"), "mine", "primary")];
  return ask(title, advice, [theirSide(theirs), side(gettext("Yours"), summaryList(mine))], buttons);
}

/**
 * Resolves to "skip" if the step is to leave the list.
 * @type {(direction: Direction, step: Step, refusal: Refused) => Promise<string>}
 */
export function askAboutRefusedStep(direction, step, { theirs, faults }) {
  const obstacle = theirs?.length
    ? theirSide(theirs)
    : side(gettext("Why not"), ...faults.map(({ cause }) => html("p", { class: "small" }, sentence(cause))));
  const sides = [side(gettext("Yours"), summaryList([{ title: step.title, lines: step.lines ?? [] }])), obstacle];
  return ask(STEP_WORDS[direction].title, STEP_WORDS[direction].advice, sides, [
    button(gettext("Close"), ""),
    button(gettext("Skip this step"), "skip"),
  ]);
}

/** @type {(title: string, advice: string, sides: Node[], buttons: Node[]) => Promise<string>} */
function ask(title, advice, sides, buttons) {
  const content = [
    // The heading takes the focus, so that a key meant for a field decides nothing.
    html("h2", { id: "clash-title", tabindex: -1, autofocus: "" }, title),
    html("p", { class: "muted" }, advice),
    html("div", { class: sides.length > 1 ? "pair" : "" }, ...sides),
  ];
  return showDialog({ class: "wide clash", "aria-labelledby": "clash-title" }, content, buttons);
}
