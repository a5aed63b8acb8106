// scenarios/versions.html: what ticking versions offers, and the dialogs that all versions share.
import { dialogOf } from "../lib/dialogs.js";
import { closest, dataOf, find } from "../lib/find.js";
import { required } from "../lib/required.js";

/**
 * @param {HTMLElement} toolbar
 * @param {AbortSignal} signal
 */
export default function mount(toolbar, signal) {
  const ticked = () => [...document.querySelectorAll("input[name=version]:checked")].map(({ value }) => value);
  const compares = find("[data-compares]", toolbar);

  function offer() {
    const count = ticked().length;
    find("[data-hint]", toolbar).hidden = count > 0;
    find("[data-opens=several-dialog]", toolbar).hidden = count === 0;
    compares.hidden = count !== 2;
  }
  for (const type of ["change", "regions:refreshed"]) document.addEventListener(type, offer, { signal });
  offer();

  compares.addEventListener("click", () => {
    const [after, before] = ticked();
    location.assign(`${toolbar.dataset.compare}?before=version-${before}&after=version-${after}`);
  });

  /** @param {Event} event */
  function fillDialog({ target }) {
    const opener = closest(target, "[data-action]");
    if (!opener) return;
    const form = find("form", dialogOf(opener));
    form.action = dataOf(opener, "action");
    find("[data-number]", form).textContent = dataOf(required(opener.closest("[data-number]")), "number");
    const name = form.querySelector("input[name=name]");
    if (name) name.value = opener.dataset.name ?? "";
  }
  document.addEventListener("click", fillDialog, { signal, capture: true });
  toolbar.dataset.ready = "";
}
