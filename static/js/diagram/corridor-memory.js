// scenarios/corridor_select.html and corridor_picker.html: the server remembers the corridor that a user chooses.
import { setParameters } from "../lib/address.js";
import { request } from "../lib/api.js";
import { dataOf } from "../lib/find.js";

/** @typedef {{ corridor: string | null, via: string[] }} CorridorChoice As in an address. */

/**
 * @param {HTMLSelectElement} select
 * @returns {CorridorChoice}
 */
export const choiceIn = (select) =>
  select.value
    ? { corridor: select.value, via: [] }
    : { corridor: null, via: JSON.parse(dataOf(select.selectedOptions[0], "via")) };

/** @type {(list: HTMLElement, choice: CorridorChoice) => Promise<unknown>} */
export async function remember(list, { corridor, via }) {
  if (!list.dataset.remember) return;
  const query = new URLSearchParams([["corridor", corridor ?? ""], ...via.map((node) => ["via", node])]);
  return request(`${list.dataset.remember}?${query}`, "POST");
}

/** @param {HTMLElement} select Or a list of links, whose choice is in the address by now. */
export default function mount(select) {
  if (!(select instanceof HTMLSelectElement)) {
    const query = new URLSearchParams(location.search);
    const choice = { corridor: query.get("corridor"), via: query.getAll("via").filter(Boolean) };
    if (choice.corridor || choice.via.length) remember(select, choice);
    return;
  }
  // A page that is drawn again, perhaps once for many users, knows only its address.
  if ("recalled" in select.dataset) setParameters(choiceIn(select));
  select.addEventListener("change", () => remember(select, choiceIn(select)));
}
