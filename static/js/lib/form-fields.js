// A field has two values: the one that the server drew, and the one that the user sees.

/** @type {(node: unknown) => node is Field} */
export const isField = (node) =>
  [HTMLInputElement, HTMLSelectElement, HTMLTextAreaElement].some((type) => node instanceof type);

/** @type {(field: Field) => field is HTMLInputElement & { type: "checkbox" | "radio" }} */
export const isCheckable = (field) => field.type === "checkbox" || field.type === "radio";

/** @param {HTMLSelectElement} select */
const drawnOption = (select) => [...select.options].find((option) => option.defaultSelected) ?? select.options[0];

/**
 * Whether the user has changed a field since it was drawn or saved.
 * @param {Field} field
 */
export function isDirty(field) {
  if (field instanceof HTMLSelectElement) return field.selectedOptions[0] !== drawnOption(field);
  if (isCheckable(field)) return field.checked !== field.defaultChecked;
  return field.value !== field.defaultValue;
}

/** @param {Field} field */
export function showDrawnValue(field) {
  if (!isDirty(field)) return;
  if (field instanceof HTMLSelectElement) drawnOption(field).selected = true;
  else if (isCheckable(field)) field.checked = field.defaultChecked;
  else {
    const wasSelected =
      field === document.activeElement && !field.selectionStart && field.selectionEnd === field.value.length;
    field.value = field.defaultValue;
    if (wasSelected) field.select();
  }
}

/**
 * From now on, what the field shows counts as drawn.
 * @param {Field} field
 */
export function markSaved(field) {
  if (field instanceof HTMLSelectElement) for (const option of field.options) option.defaultSelected = option.selected;
  else if (isCheckable(field)) field.defaultChecked = field.checked;
  else field.defaultValue = field.value;
}

/**
 * What a form would send, as parameters of an address.
 * @param {HTMLFormElement} form
 */
export const queryOf = (form) =>
  new URLSearchParams([...new FormData(form)].map(([name, value]) => [name, String(value)]));
