// A field for days with a calendar: a button with the days in words, and hidden fields for what is sent.
import { dataOf, find } from "../lib/find.js";
import { isDirty } from "../lib/form-fields.js";
import { pickDates } from "./picker.js";

/** @type {WeakMap<Element, string>} The words for what a field holds, while that is not what the server drew. */
const chosenWords = new WeakMap();

/** @param {Element} field */
const inputsOf = (field) => [...field.querySelectorAll("input")];

/** @param {Element} field */
function showWords(field) {
  const label = find("[data-words]", field);
  label.textContent = (inputsOf(field).some(isDirty) && chosenWords.get(field)) || dataOf(label, "words");
}

/**
 * Fills in the days of a form, whether it has this field or only a box for each weekday.
 * @param {ParentNode} form
 * @param {Record<string, string>} typed
 * @param {string} words
 */
export function setDays(form, typed, words) {
  const field = form instanceof Element && form.matches(".days-field") ? form : form.querySelector(".days-field");
  for (const box of form.querySelectorAll("input[name=days][type=checkbox]"))
    box.checked = typed.days.split(",").includes(box.value);
  if (!field) return;
  for (const input of inputsOf(field)) input.value = typed[input.name];
  chosenWords.set(field, words);
  showWords(field);
}

/** @param {HTMLElement} field */
async function choose(field) {
  const inputs = inputsOf(field);
  const isPeriod = inputs.length === 1;
  const rule = Object.fromEntries(inputs.map(({ name, value }) => [name, isPeriod ? value || [] : value]));
  const calendar = JSON.parse(dataOf(field, "calendar"));
  const title = find("legend", field).textContent;
  const chosen = await pickDates({ title, calendar, url: dataOf(field, "url"), rule });
  if (!chosen) return;
  setDays(field, isPeriod ? { dates: chosen.spans } : chosen.typed, chosen.words);
  const changed = inputs.find(isDirty) ?? inputs[0];
  for (const type of ["input", "change"]) changed.dispatchEvent(new Event(type, { bubbles: true }));
}

/** @type {(field: HTMLElement, signal: AbortSignal) => void} */
export default function mount(field, signal) {
  const button = find("button", field);
  button.addEventListener("click", async () => {
    if (button.ariaBusy) return;
    button.ariaBusy = "true";
    await choose(field);
    button.ariaBusy = null;
  });
  // The event comes before the form has been reset.
  field.closest("form")?.addEventListener("reset", () => setTimeout(() => showWords(field)), { signal });
  document.addEventListener("regions:refreshed", () => showWords(field), { signal });
}
