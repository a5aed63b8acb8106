// Editing without a script of one's own: see "Markup" in docs/contributors/editing-internals.md.
import { isDirty, showDrawnValue } from "../lib/morph.js";
import { html } from "../lib/dom.js";
import { toast } from "../lib/overlays.js";
import { refreshPage } from "../lib/regions.js";
import { FIELDS, fieldsIn, fixedArguments, formArguments, groupOf, noteOpeningValues, seenArguments, valuesOf } from "./arguments.js";
import { apply, check, drawnRevision } from "./client.js";
import { clearFaults, fieldOf, showFault } from "./faults.js";
import { summaryList } from "./words.js";

const TYPING_MS = 300;
const PAUSE_MS = 1000;
/** For a field or a form, the revision that was drawn when the user began; for a field, also its data-seen then. */
const begun = new WeakMap();
const sending = new WeakMap();
let timer;
let trials = 0;

const formOf = (element) => element.closest("form[data-operation]");
const saverOf = (field) => (field.matches(FIELDS) && !formOf(field) ? field.closest("[data-autosave]") : null);
const now = (element) => ({ revision: drawnRevision(), seen: seenArguments(element) });
const beginning = (element) => begun.get(element) ?? now(element);

function stopTrying() {
  clearTimeout(timer);
  trials += 1;
}

/** A dry run once the typing rests. The event editing:tried carries its answer. */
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

function tryField(field, saver) {
  const args = { ...fixedArguments(saver), ...beginning(field).seen, ...valuesOf(groupOf(field)) };
  tryOut(field, saver.dataset.autosave, args, ({ faults }) => (faults ? showFault(field, faults[0].cause) : clearFaults(field)));
}

function saveField(field, saver) {
  stopTrying();
  const group = groupOf(field);
  const values = valuesOf(group);
  const { revision, seen } = beginning(field);
  const text = JSON.stringify(values);
  if (sending.get(field) === text) return;
  sending.set(field, text);
  clearFaults(...group);
  apply(saver.dataset.autosave, () => ({ ...fixedArguments(saver), ...seen, ...values }), {
    revision,
    onFaults: (faults) => showFault(field, faults[0].cause),
    beforeRedraw({ ok, theirs }) {
      if (sending.get(field) === text) sending.delete(field);
      if (!ok && !theirs) return;
      clearFaults(...group);
      // Unless the user has typed on, the field is the server's to draw again.
      if (JSON.stringify(valuesOf(group)) !== text) return;
      begun.delete(field);
      group.forEach(ok ? markSaved : showDrawnValue);
    },
  });
}

export function markSaved(field) {
  if (field.options) for (const option of field.options) option.defaultSelected = option.selected;
  else if (["checkbox", "radio"].includes(field.type)) field.defaultChecked = field.checked;
  else field.defaultValue = field.value;
}

function showFormFaults(form, faults, { evenUntouched }) {
  const fields = fieldsIn(form);
  clearFaults(form, ...fields);
  for (const fault of faults.toReversed()) {
    const field = fieldOf(fault, fields);
    if (evenUntouched || !field || field.value) showFault(field ?? form, fault.cause);
  }
}

export function tryForm(form, delayMs) {
  const show = ({ faults = [], summary = [], notes = [] }) => {
    showFormFaults(form, faults, { evenUntouched: false });
    const told = [...(summary.length ? [summaryList(summary)] : []), ...notes.map((note) => html("p", {}, note))];
    form.querySelector("[data-preview]")?.replaceChildren(...told);
  };
  tryOut(form, form.dataset.operation, formArguments(form), show, delayMs);
}

async function submit(form) {
  stopTrying();
  if (form.ariaBusy) return;
  form.ariaBusy = "true";
  await apply(form.dataset.operation, formArguments(form), {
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
  const [form, saver] = [formOf(target), saverOf(target)];
  const edited = form ?? (saver && target);
  if (!edited) return;
  begun.set(edited, beginning(edited));
  if (form) tryForm(form);
  else tryField(target, saver);
});

document.addEventListener("change", ({ target }) => {
  if (saverOf(target) && (target.type !== "text" || isDirty(target) || sending.has(target) || target.ariaInvalid)) saveField(target, saverOf(target));
});

document.addEventListener("keydown", ({ key, target }) => {
  if (key === "Enter" && saverOf(target) && target.matches("input[aria-invalid]")) saveField(target, saverOf(target));
  if (key !== "Escape" || !saverOf(target)) return;
  groupOf(target).forEach(showDrawnValue);
  clearFaults(...groupOf(target));
  begun.delete(target);
  tryField(target, saverOf(target));
});

document.addEventListener("focusout", ({ target }) => {
  if (saverOf(target) && !isDirty(target)) begun.delete(target);
});

// Caught on the way down, so that forms.js sees that the form is not posted.
document.addEventListener("submit", (event) => {
  if (!formOf(event.target)) return;
  event.preventDefault();
  submit(event.target);
}, true);

document.addEventListener("click", ({ target }) => {
  const button = target.closest("button[data-operation]");
  if (button) apply(button.dataset.operation, fixedArguments(button));
  const form = document.getElementById(target.closest("[data-opens]")?.dataset.opens)?.querySelector("form[data-operation]");
  if (form?.hasAttribute("data-changes-only")) form.reset();
  if (form) openForm(form);
});

/** For a form that a script has filled in or shown. */
export function openForm(form) {
  begun.set(form, now(form));
  noteOpeningValues(form);
  clearFaults(form, ...fieldsIn(form));
  form.querySelector("[data-preview]")?.replaceChildren();
  if (form.querySelector("[data-preview]")) tryForm(form, 0);
}

// An open dialog is not redrawn, so it catches up when it closes.
document.addEventListener("close", ({ target }) => {
  if (begun.get(target.querySelector("form"))?.revision < drawnRevision()) refreshPage();
}, true);

// A colleague may remove the very thing that is being typed in.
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
const enteredEarly = [...document.querySelectorAll(FIELDS)].filter((field) => saverOf(field) && isDirty(field));
for (const field of new Map(enteredEarly.map((one) => [groupOf(one)[0], one])).values()) {
  const { value } = field;
  const save = () => field.isConnected && field.value === value && isDirty(field) && saveField(field, saverOf(field));
  begun.set(field, now(field));
  if (field === document.activeElement && field.matches(":read-write")) setTimeout(save, PAUSE_MS);
  else save();
}
