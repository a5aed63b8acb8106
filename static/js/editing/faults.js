// A fault is shown at the field that its path ends in.
import { html } from "../lib/dom.js";
import { sentence } from "./words.js";

/** @type {WeakMap<Element, Element>} */
const notes = new WeakMap();
let count = 0;

/** @param {Element[]} owners */
export function clearFaults(...owners) {
  for (const owner of owners) {
    notes.get(owner)?.remove();
    owner.removeAttribute("aria-invalid");
    owner.removeAttribute("aria-errormessage");
  }
}

/**
 * `owner` is a field, or a form for what concerns none of its fields.
 * @param {Element} owner
 * @param {string} cause
 */
export function showFault(owner, cause) {
  clearFaults(owner);
  const id = `fault-${(count += 1)}`;
  const note = html("p", { class: "field-fault", id, role: "alert", "data-transient": "" }, sentence(cause));
  notes.set(owner, note);
  if (owner instanceof HTMLFormElement) return owner.lastElementChild?.before(note);
  owner.setAttribute("aria-invalid", "true");
  owner.setAttribute("aria-errormessage", id);
  (owner.closest(".field, td, th") ?? owner.parentElement)?.append(note);
}

/**
 * @param {import("./types.js").Fault} fault
 * @param {Field[]} fields
 */
export function fieldOf({ path }, fields) {
  const names = [path.slice(-2).join("."), path.at(-1)];
  return names.map((name) => fields.find((field) => field.name === name && field.type !== "hidden")).find(Boolean);
}
