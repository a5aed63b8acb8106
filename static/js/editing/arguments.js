// The arguments of an operation, as its markup and its fields give them.
export const FIELDS = ":is(input, select, textarea)[name]";

export const fixedArguments = (element) => JSON.parse(element.dataset.with ?? "{}");
export const fieldsIn = (element) => [...element.querySelectorAll(FIELDS)].filter((field) => !field.matches(":disabled"));
export const groupOf = (field) => (field.closest("[data-list]") ? fieldsIn(field.closest("[data-list]")) : [field]);

/** What the data-seen round a field says now. */
export function seenArguments(element) {
  const holder = element?.closest("[data-seen]");
  return holder ? { ...seenArguments(holder.parentElement), ...JSON.parse(holder.dataset.seen) } : {};
}

export function valuesOf(fields) {
  const values = {};
  for (const field of fields) {
    if (field.closest("[data-list]")) (values[field.name] ??= []).push(...(field.checked ? [field.value] : []));
    else if (field.type === "checkbox") values[field.name] = field.checked;
    else if (field.type !== "radio" || field.checked) values[field.name] = field.value;
  }
  return values;
}

const shownValues = (form) => valuesOf(fieldsIn(form).filter(({ type }) => type !== "hidden"));
const openedWith = new WeakMap();

export const noteOpeningValues = (form) => openedWith.set(form, shownValues(form));

/** With data-changes-only, a field that is as it was opened is left out, and one that has gone is sent blank. */
export function formArguments(form) {
  const values = valuesOf(fieldsIn(form));
  for (const [name, opened] of Object.entries((form.hasAttribute("data-changes-only") && openedWith.get(form)) || {})) {
    if (JSON.stringify(values[name]) === JSON.stringify(opened)) delete values[name];
    else values[name] ??= null;
  }
  return { ...fixedArguments(form), ...seenArguments(form.querySelector("[data-seen]")), ...values };
}
