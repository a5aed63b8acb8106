// Fields that save themselves: see "Markup" in docs/contributors/editing-internals.md.
import { dataOf } from "../lib/find.js";
import { isDirty, isField, markSaved, showDrawnValue } from "../lib/form-fields.js";
import { gettext } from "../lib/language.js";
import { required } from "../lib/required.js";
import { toast } from "../lib/toasts.js";
import { FIELDS, fixedArguments, groupOf, seenArguments, valuesOf } from "./arguments.js";
import { apply, drawnRevision } from "./client.js";
import { stopTrying, tryOut } from "./dry-runs.js";
import { clearFaults, showFault } from "./faults.js";

/** @import { Arguments } from "./types.js" */

const PAUSE_MS = 1000;
/**
 * The revision and the data-seen that were drawn when the user began to change a field.
 * @type {WeakMap<Element, { revision: number, seen: Arguments }>}
 */
const begun = new WeakMap();
/** @type {WeakMap<Field, string>} The values that are on their way to the server. */
const sending = new WeakMap();

/**
 * Whether this is a field that is saved by itself, and not with a form.
 * @type {(target: EventTarget | null) => target is Field}
 */
const autosaves = (target) =>
  isField(target) &&
  target.matches(FIELDS) &&
  !target.closest("form[data-operation]") &&
  Boolean(target.closest("[data-autosave]"));
/** @param {Field} field */
const saverOf = (field) => required(field.closest("[data-autosave]"));
/** @param {Element} element */
const now = (element) => ({ revision: drawnRevision(), seen: seenArguments(element) });
/** @param {Element} element */
const beginning = (element) => begun.get(element) ?? now(element);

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

document.addEventListener("input", ({ target }) => {
  if (!autosaves(target)) return;
  begun.set(target, beginning(target));
  tryField(target);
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

// A colleague may remove the very thing that is being typed in.
/** @type {HTMLInputElement[]} */
let typed = [];
document.addEventListener("regions:refreshing", () => {
  typed = [...document.querySelectorAll("[data-autosave] input, input[data-autosave]")].filter(isDirty);
});
document.addEventListener("regions:refreshed", () => {
  for (const field of typed.filter(({ isConnected, type }) => !isConnected && type === "text")) {
    toast(gettext("What you were editing has been removed. You had typed “{text}”.", { text: field.value }));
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
