// Editing without a script of one's own: see "Markup" in docs/contributors/editing-internals.md.
import { dialogOf } from "../lib/dialogs.js";
import { html } from "../lib/dom.js";
import { closest, dataOf } from "../lib/find.js";
import { isDirty, isField, markSaved, showDrawnValue } from "../lib/form-fields.js";
import { required } from "../lib/required.js";
import { toast } from "../lib/toasts.js";
import { refreshPage } from "../live/refresh.js";
import {
  FIELDS,
  fieldsIn,
  fixedArguments,
  formArguments,
  groupOf,
  noteOpeningValues,
  seenArguments,
  valuesOf,
} from "./arguments.js";
import { apply, check, drawnRevision } from "./client.js";
import { clearFaults, fieldOf, showFault } from "./faults.js";
import { summaryList } from "./words.js";

/** @import { Answer, Arguments, Fault } from "./types.js" */

const TYPING_MS = 300;
const PAUSE_MS = 1000;
/**
 * For a field or a form, the revision that was drawn when the user began; for a field, also its data-seen then.
 * @type {WeakMap<Element, { revision: number, seen: Arguments }>}
 */
const begun = new WeakMap();
/** @type {WeakMap<Field, string>} The values that are on their way to the server. */
const sending = new WeakMap();
let timer = 0;
let trials = 0;

/** @param {EventTarget | null} target */
const formOf = (target) => closest(target, "form[data-operation]");
/**
 * Whether this is a field that is saved by itself, and not with a form.
 * @type {(target: EventTarget | null) => target is Field}
 */
const autosaves = (target) =>
  isField(target) && target.matches(FIELDS) && !formOf(target) && Boolean(target.closest("[data-autosave]"));
/** @param {Field} field */
const saverOf = (field) => required(field.closest("[data-autosave]"));
/** @param {Element} element */
const now = (element) => ({ revision: drawnRevision(), seen: seenArguments(element) });
/** @param {Element} element */
const beginning = (element) => begun.get(element) ?? now(element);

function stopTrying() {
  clearTimeout(timer);
  trials += 1;
}

/**
 * A dry run once the typing rests. The event editing:tried carries its answer.
 * @param {Element} source
 * @param {string} operation
 * @param {Arguments} args
 * @param {(answer: Answer) => void} show
 */
function tryOut(source, operation, args, show, delayMs = TYPING_MS) {
  stopTrying();
  const trial = trials;
  timer = setTimeout(async () => {
    const answer = await check(operation, args);
    if (!answer || trial !== trials) return;
    show(answer);
    source.dispatchEvent(new CustomEvent("editing:tried", { detail: answer, bubbles: true }));
  }, delayMs);
}

/** @param {Field} field */
function tryField(field) {
  const saver = saverOf(field);
  const args = { ...fixedArguments(saver), ...beginning(field).seen, ...valuesOf(groupOf(field)) };
  tryOut(field, dataOf(saver, "autosave"), args, (answer) =>
    answer.ok ? clearFaults(field) : showFault(field, answer.faults[0].cause),
  );
}

/** @param {Field} field */
function saveField(field) {
  const saver = saverOf(field);
  stopTrying();
  const group = groupOf(field);
  const values = valuesOf(group);
  const { revision, seen } = beginning(field);
  const text = JSON.stringify(values);
  if (sending.get(field) === text) return;
  sending.set(field, text);
  clearFaults(...group);
  apply(dataOf(saver, "autosave"), () => ({ ...fixedArguments(saver), ...seen, ...values }), {
    revision,
    onFaults: (faults) => showFault(field, faults[0].cause),
    beforeRedraw(answer) {
      if (sending.get(field) === text) sending.delete(field);
      if (!answer.ok && !answer.theirs) return;
      clearFaults(...group);
      // Unless the user has typed on, the next redraw may change the field again.
      if (JSON.stringify(valuesOf(group)) !== text) return;
      begun.delete(field);
      group.forEach(answer.ok ? markSaved : showDrawnValue);
    },
  });
}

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
    const preview = [...(summary.length ? [summaryList(summary)] : []), ...notes.map((note) => html("p", {}, note))];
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
    revision: beginning(form).revision,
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
  if (form) {
    begun.set(form, beginning(form));
    tryForm(form);
  } else if (autosaves(target)) {
    begun.set(target, beginning(target));
    tryField(target);
  }
});

document.addEventListener("change", ({ target }) => {
  if (autosaves(target) && (target.type !== "text" || isDirty(target) || sending.has(target) || target.ariaInvalid))
    saveField(target);
});

document.addEventListener("keydown", ({ key, target }) => {
  if (key === "Enter" && autosaves(target) && target.matches("input[aria-invalid]")) saveField(target);
  if (key !== "Escape" || !autosaves(target)) return;
  groupOf(target).forEach(showDrawnValue);
  clearFaults(...groupOf(target));
  begun.delete(target);
  tryField(target);
});

document.addEventListener("focusout", ({ target }) => {
  if (autosaves(target) && !isDirty(target)) begun.delete(target);
});

// Caught on the way down, so that forms.js sees that the form is not posted.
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
  begun.set(form, now(form));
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
    if (form && beginning(form).revision < drawnRevision()) refreshPage();
  },
  true,
);

// A colleague may remove the very thing that is being typed in.
/** @type {HTMLInputElement[]} */
let typed = [];
document.addEventListener("regions:refreshing", () => {
  typed = [...document.querySelectorAll("[data-autosave] input, input[data-autosave]")].filter(isDirty);
});
document.addEventListener("regions:refreshed", () => {
  for (const field of typed.filter(({ isConnected, type }) => !isConnected && type === "text")) {
    toast(`What you were editing has been removed. You had typed “${field.value}”.`);
  }
});

// What was entered before this script had loaded is saved now. The field with the focus may still be typed in.
const enteredEarly = [...document.querySelectorAll(FIELDS)].filter(autosaves).filter(isDirty);
for (const field of new Map(enteredEarly.map((one) => [groupOf(one)[0], one])).values()) {
  const { value } = field;
  const save = () => field.isConnected && field.value === value && isDirty(field) && saveField(field);
  begun.set(field, now(field));
  if (field === document.activeElement && field.matches(":read-write")) setTimeout(save, PAUSE_MS);
  else save();
}
