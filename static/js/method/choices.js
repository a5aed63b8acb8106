// Corridor, run and period of the Method page. A choice goes into the address, and the page is redrawn in place.
import { setParameters } from "../lib/address.js";
import { refreshRegions } from "../lib/regions.js";

const OUTDATES = { corridor: { via: null, run: null }, period: { failure: null } };

export default function mount(page) {
  const form = page.querySelector("form.toolbar");
  form?.addEventListener("submit", (event) => event.preventDefault());
  form?.addEventListener("change", ({ target }) => {
    // Unless the address names the corridor, another run would bring its own.
    const kept = form.elements.corridor.value ? { corridor: form.elements.corridor.value } : {};
    setParameters({ ...kept, ...OUTDATES[target.name], [target.name]: target.value || null });
    page.ariaBusy = "true";
    refreshRegions(location.href)
      .catch(() => location.reload())
      .finally(() => (page.ariaBusy = null));
  });
}
