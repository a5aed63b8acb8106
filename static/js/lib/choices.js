// A form whose fields are parameters of the address. It changes its own and keeps the others; a choice from a list
// takes effect at once. data-resets on a field names parameters that lose their meaning when it changes.
const FOCUS = "choices:focus";

export default function mount(form) {
  function go(resets = "") {
    const url = new URL(location);
    for (const [name, value] of new FormData(form)) {
      if (value) url.searchParams.set(name, value);
      else url.searchParams.delete(name);
    }
    for (const name of resets.split(" ")) url.searchParams.delete(name);
    url.hash = "";
    sessionStorage.setItem(FOCUS, document.activeElement.name ?? "");
    form.ariaBusy = "true";
    location.assign(url);
  }
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    go();
  });
  form.addEventListener("change", ({ target }) => target.matches("select") && go(target.dataset.resets));
  // Whoever works by keyboard goes on where they were.
  const field = form.elements[sessionStorage.getItem(FOCUS)];
  if (field) {
    field.focus({ preventScroll: true });
    sessionStorage.removeItem(FOCUS);
  }
  form.dataset.ready = "";
}
