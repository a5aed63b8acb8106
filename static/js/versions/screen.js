// scenarios/versions.html: what ticking versions offers, and the dialogs that all versions share.
import { refreshRegions } from "../lib/regions.js";

const LOOK_EVERY_MS = 1500;

export default function mount(toolbar, signal) {
  const ticked = () => [...document.querySelectorAll("input[name=version]:checked")].map(({ value }) => value);
  const compares = toolbar.querySelector("[data-compares]");

  function offer() {
    const count = ticked().length;
    toolbar.querySelector("[data-hint]").hidden = count > 0;
    toolbar.querySelector("[data-opens=several-dialog]").hidden = count === 0;
    compares.hidden = count !== 2;
  }
  for (const type of ["change", "regions:refreshed"]) document.addEventListener(type, offer, { signal });
  offer();

  compares.addEventListener("click", () => {
    const [after, before] = ticked();
    location.assign(`${toolbar.dataset.compare}?before=version-${before}&after=version-${after}`);
  });

  function aim({ target }) {
    const opener = target.closest("[data-action]");
    if (!opener) return;
    const form = document.getElementById(opener.dataset.opens).querySelector("form");
    form.action = opener.dataset.action;
    form.querySelector("[data-number]").textContent = opener.closest("[data-number]").dataset.number;
    if (form.elements.name) form.elements.name.value = opener.dataset.name;
  }
  document.addEventListener("click", aim, { signal, capture: true });

  // The frame follows only the latest solve, and here several may be under way.
  async function look() {
    if (document.querySelectorAll("#versions .badge.busy").length > 1) await refreshRegions(location.href).catch(() => {});
    if (!signal.aborted) setTimeout(look, LOOK_EVERY_MS);
  }
  setTimeout(look, LOOK_EVERY_MS);
  toolbar.dataset.ready = "";
}
