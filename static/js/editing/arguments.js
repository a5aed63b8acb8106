// The arguments of an operation, as its markup and its fields give them.
import { dataOf } from "../lib/find.js";
import { isCheckable, isField } from "../lib/form-fields.js";

/** @import { Arguments } from "./types.js" */

export const FIELDS = ":is(input, select, textarea)[name]";

/** @type {(element: HTMLElement) => Arguments} */
export const fixedArguments = (element) => JSON.parse(element.dataset.with ?? "{}");
/** @param {ParentNode} element */
export const fieldsIn = (element) =>
  [...element.querySelectorAll(FIELDS)].filter(isField).filter((field) => !field.matches(":disabled"));

/**
 * The fields that are sent together: all boxes of a data-list, all that are data-together, or else the field alone.
 * @param {Field} field
 */
export function groupOf(field) {
  const list = field.closest("[data-list], [data-together]");
  return list ? fieldsIn(list) : [field];
}

/**
 * The arguments in every data-seen that surrounds an element.
 * @type {(element: Element | null) => Arguments}
 */
export function seenArguments(element) {
  const holder = element?.closest("[data-seen]");
  return holder ? { ...seenArguments(holder.parentElement), ...JSON.parse(dataOf(holder, "seen")) } : {};
}

/** @param {Field[]} fields */
export function valuesOf(fields) {
  /** @type {Arguments} */
  const values = {};
  /** @type {Record<string, string[]>} */
  const lists = {};
  for (const field of fields) {
    const isChecked = isCheckable(field) && field.checked;
    if (field.closest("[data-list]")) (lists[field.name] ??= []).push(...(isChecked ? [field.value] : []));
    else if (field.type === "checkbox") values[field.name] = isChecked;
    else if (field.type !== "radio" || isChecked) values[field.name] = field.value;
  }
  return { ...values, ...lists };
}

/** @param {HTMLFormElement} form */
const shownValues = (form) => valuesOf(fieldsIn(form).filter(({ type }) => type !== "hidden"));
/** @type {WeakMap<HTMLFormElement, Arguments>} */
const openedWith = new WeakMap();

/** @param {HTMLFormElement} form */
export const noteOpeningValues = (form) => openedWith.set(form, shownValues(form));

/**
 * With data-changes-only, a field that is as it was opened is left out, and one that has gone is sent blank.
 * @param {HTMLFormElement} form
 */
export function formArguments(form) {
  const values = valuesOf(fieldsIn(form));
  const opened = (form.hasAttribute("data-changes-only") && openedWith.get(form)) || {};
  const isChanged = (/** @type {string} */ name) => JSON.stringify(values[name]) !== JSON.stringify(opened[name]);
  const sent = new Set(Object.keys(opened).filter(isChanged));
  for (const field of fieldsIn(form).filter(({ name }) => sent.has(name)))
    for (const { name } of groupOf(field)) sent.add(name);
  for (const name of Object.keys(opened)) {
    if (sent.has(name)) values[name] ??= null;
    else delete values[name];
  }
  return { ...fixedArguments(form), ...seenArguments(form.querySelector("[data-seen]")), ...values };
}
