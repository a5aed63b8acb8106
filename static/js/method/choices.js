// Corridor, run and period of the Method page. A choice goes into the address, and the page is redrawn in place.
import { setParameters } from "../lib/address.js";
import { fieldNamed } from "../lib/find.js";
import { isField } from "../lib/form-fields.js";
import { refreshPage } from "../live/refresh.js";

/** @type {Record<string, Record<string, null>>} The parameters that lose their meaning when a field changes. */
const RESETS = { corridor: { via: null, run: null }, period: { failure: null } };

/** @param {HTMLElement} page */
export default function mount(page) {
  const form = page.querySelector("form.toolbar");
  form?.addEventListener("submit", (event) => event.preventDefault());
  form?.addEventListener("change", ({ target }) => {
    if (!isField(target)) return;
    // Unless the address names the corridor, another run would bring its own.
    const corridor = fieldNamed(form, "corridor").value;
    const kept = corridor ? { corridor } : {};
    setParameters({ ...kept, ...RESETS[target.name], [target.name]: target.value || null });
    page.ariaBusy = "true";
    refreshPage()
      .catch(() => location.reload())
      .finally(() => (page.ariaBusy = null));
  });
}
