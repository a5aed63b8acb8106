// A search field that hides what does not match: data-filters names the element that holds the [data-searchable].
import { dataOf, find } from "./find.js";

/** @param {string} text */
const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/**
 * Whether a text holds every word of a search, whatever their order, case and accents.
 * @type {(text: string, search: string) => boolean}
 */
export function matchesSearch(text, search) {
  const folded = fold(text);
  return fold(search)
    .split(/\s+/)
    .every((word) => folded.includes(word));
}

/**
 * @param {HTMLInputElement} input
 * @param {AbortSignal} signal
 */
export default function mount(input, signal) {
  function filter() {
    const list = find(`#${CSS.escape(dataOf(input, "filters"))}`);
    const items = [...list.querySelectorAll("[data-searchable]")];
    for (const item of items) {
      item.hidden = !matchesSearch(`${item.dataset.searchable} ${item.textContent}`, input.value);
    }
    for (const group of list.querySelectorAll("[data-group]")) {
      group.hidden = !group.querySelector("[data-searchable]:not([hidden])");
    }
    find("[data-no-match]", list).hidden = !items.length || items.some((item) => !item.hidden);
  }
  // Choosing from the list loads a page; the search should still be there.
  const key = `${location.pathname} ${input.ariaLabel}`;
  input.value ||= sessionStorage.getItem(key) ?? "";
  input.addEventListener("input", () => {
    sessionStorage.setItem(key, input.value);
    filter();
  });
  for (const type of ["regions:refreshed", "list:changed"]) {
    document.addEventListener(type, () => input.value && filter(), { signal });
  }
  filter();
}
