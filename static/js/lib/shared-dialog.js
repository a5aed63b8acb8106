// Lets many rows share one dialog. Its opener names the form's action in data-form-action, and with data-fill-name="…"
// the value of the field "name" and the text of each [data-shows=name].
import { dialogOf } from "./dialogs.js";
import { closest, dataOf, find } from "./find.js";
import { isField } from "./form-fields.js";

/** @type {(element: HTMLElement, signal: AbortSignal) => void} */
export default function mount(_element, signal) {
  /** @param {Event} event */
  function fillDialog({ target }) {
    const opener = closest(target, "[data-form-action]");
    if (!opener) return;
    const form = find("form", dialogOf(opener));
    form.action = dataOf(opener, "formAction");
    for (const { name, value } of opener.attributes) {
      const key = name.match(/^data-fill-(\w+)$/)?.[1];
      if (!key) continue;
      const field = form.elements.namedItem(key);
      if (isField(field) || field instanceof RadioNodeList) field.value = value;
      for (const shown of form.querySelectorAll(`[data-shows=${key}]`)) shown.textContent = value;
    }
    form.dispatchEvent(new Event("change", { bubbles: true }));
  }
  document.addEventListener("click", fillDialog, { signal, capture: true });
}
