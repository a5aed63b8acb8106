// Forms and buttons that perform an operation: see "Markup" in docs/contributors/editing-internals.md.
import { dialogOf } from "../lib/dialogs.js";
import { html } from "../lib/dom.js";
import { closest, dataOf } from "../lib/find.js";
import { refreshPage } from "../live/refresh.js";
import { fieldsIn, fixedArguments, formArguments, noteOpeningValues } from "./arguments.js";
import { apply, drawnRevision } from "./client.js";
import { stopTrying, tryOut } from "./dry-runs.js";
import { clearFaults, fieldOf, showFault } from "./faults.js";
import { summaryList } from "./words.js";

/** @import { Answer, Fault } from "./types.js" */

/** @type {WeakMap<HTMLFormElement, number>} The revision that was drawn when the user began to fill in a form. */
const begun = new WeakMap();

/** @param {HTMLFormElement} form */
const revisionOf = (form) => begun.get(form) ?? drawnRevision();
/** @param {EventTarget | null} target */
const formOf = (target) => closest(target, "form[data-operation]");

/** @type {(form: HTMLFormElement, faults: Fault[], options: { evenUntouched: boolean }) => void} */
function showFormFaults(form, faults, { evenUntouched }) {
  const fields = fieldsIn(form);
  clearFaults(form, ...fields);
  for (const fault of faults.toReversed()) {
    const field = fieldOf(fault, fields);
    if (evenUntouched || !field || field.value) showFault(field ?? form, fault.cause);
  }
}

/**
 * @param {HTMLFormElement} form
 * @param {number} [delayMs]
 */
export function tryForm(form, delayMs) {
  /** @param {Answer} answer */
  const show = (answer) => {
    const { summary = [], notes = [] } = answer.ok ? answer : {};
    showFormFaults(form, answer.ok ? [] : answer.faults, { evenUntouched: false });
    // The outcome and its warnings come first: the list of changes is often longer than the preview is high.
    const preview = [...notes.map((note) => html("p", {}, note)), ...(summary.length ? [summaryList(summary)] : [])];
    form.querySelector("[data-preview]")?.replaceChildren(...preview);
  };
  tryOut(form, dataOf(form, "operation"), formArguments(form), show, delayMs);
}

/** @param {HTMLFormElement} form */
async function submit(form) {
  stopTrying();
  if (form.ariaBusy) return;
  form.ariaBusy = "true";
  await apply(dataOf(form, "operation"), formArguments(form), {
    revision: revisionOf(form),
    onFaults(faults) {
      showFormFaults(form, faults, { evenUntouched: true });
      form.querySelector("[aria-invalid]")?.focus();
    },
    beforeRedraw(answer) {
      if (!answer.ok && !answer.theirs) return;
      begun.delete(form);
      clearFaults(form, ...fieldsIn(form));
      form.closest("dialog")?.close();
      form.querySelector("[data-preview]")?.replaceChildren();
      form.reset();
      form.dispatchEvent(new CustomEvent("editing:landed", { detail: answer, bubbles: true }));
    },
  });
  form.ariaBusy = null;
}

document.addEventListener("input", ({ target }) => {
  const form = formOf(target);
  if (!form) return;
  begun.set(form, revisionOf(form));
  tryForm(form);
});

// Captured, so that lib/forms.js sees that the form is not posted.
document.addEventListener(
  "submit",
  (event) => {
    const form = formOf(event.target);
    if (!form) return;
    event.preventDefault();
    submit(form);
  },
  true,
);

document.addEventListener("click", ({ target }) => {
  const button = closest(target, "button[data-operation]");
  if (button) apply(dataOf(button, "operation"), fixedArguments(button));
  const opener = closest(target, "[data-opens]");
  const form = opener && dialogOf(opener).querySelector("form[data-operation]");
  if (form?.hasAttribute("data-changes-only")) form.reset();
  if (form) openForm(form);
});

/**
 * For a form that a script has filled in or shown.
 * @param {HTMLFormElement} form
 */
export function openForm(form) {
  begun.set(form, drawnRevision());
  noteOpeningValues(form);
  clearFaults(form, ...fieldsIn(form));
  form.querySelector("[data-preview]")?.replaceChildren();
  if (form.querySelector("[data-preview]")) tryForm(form, 0);
}

// An open dialog is not redrawn, so it catches up when it closes.
document.addEventListener(
  "close",
  ({ target }) => {
    const form = closest(target, "dialog")?.querySelector("form");
    if (form && revisionOf(form) < drawnRevision()) refreshPage();
  },
  true,
);
