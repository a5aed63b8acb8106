// The dialogs that a gesture opens, filled in with what it has drawn.
import { fieldNamed, find } from "../lib/find.js";

/**
 * Opens a dialog whose form performs an operation, with these values in its fields.
 * @param {string} name
 * @param {Record<string, string | number>} values
 */
export function openFilled(name, values) {
  const form = formInDialog(name);
  form.reset();
  for (const [key, value] of Object.entries(values)) fieldNamed(form, key).value = String(value);
  form.closest("dialog")?.showModal();
  form.dispatchEvent(new Event("input", { bubbles: true }));
}

/** @param {string} name */
export const formInDialog = (name) => find("form", find(`#${name}-dialog`));

/**
 * What to type for a station in such a dialog: its name, with its id where another has the same.
 * @param {string} id
 */
export const stationLabel = (id) =>
  /** @type {HTMLOptionElement} */ (find(`#station-names [data-node="${CSS.escape(id)}"]`)).value;
