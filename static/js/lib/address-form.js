// A form whose fields are parameters of the address. It changes its own and keeps the others; a choice from a list
// takes effect at once. data-resets on a field names parameters that lose their meaning when it changes.
import { queryOf } from "./form-fields.js";

const FOCUS = "address-form:focus";

/** @param {HTMLFormElement} form */
export default function mount(form) {
  function go(resets = "") {
    const url = new URL(location.href);
    for (const [name, value] of queryOf(form)) {
      if (value) url.searchParams.set(name, value);
      else url.searchParams.delete(name);
    }
    for (const name of resets.split(" ")) url.searchParams.delete(name);
    url.hash = "";
    sessionStorage.setItem(FOCUS, document.activeElement?.getAttribute("name") ?? "");
    form.ariaBusy = "true";
    location.assign(url);
  }
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    go();
  });
  form.addEventListener("change", ({ target }) => target instanceof HTMLSelectElement && go(target.dataset.resets));
  // The new page gives the focus back to the same field, for those who work by keyboard.
  const field = form.elements.namedItem(sessionStorage.getItem(FOCUS) ?? "");
  if (field instanceof HTMLElement) {
    field.focus({ preventScroll: true });
    sessionStorage.removeItem(FOCUS);
  }
  form.dataset.ready = "";
}
