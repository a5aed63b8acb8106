// What every form does: it is sent only once, and shows only the fields that apply.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (!event.defaultPrevented && form.dataset.operation) {
    // The script that sends it has not loaded yet.
    event.preventDefault();
    import("../editing/fields.js").then(() => form.requestSubmit());
  }
  // Not form.method: a field of that name, as the Solve form has, would stand in for it.
  if (event.defaultPrevented || form.getAttribute("method") !== "post") return;
  if (form.ariaBusy === "true") event.preventDefault();
  form.ariaBusy = "true";
  // The page that follows keeps the day, the corridor and the zoom.
  if (form.hasAttribute("data-carries")) {
    const { submitter } = event;
    const target = new URL(submitter?.getAttribute("formaction") ?? form.action, location);
    target.search = location.search;
    if (submitter?.hasAttribute("formaction")) submitter.formAction = target;
    else form.action = target;
  }
});

// Coming back by the browser's history, or after htmx sent it, the form is usable again.
function release() {
  for (const form of document.querySelectorAll("form[aria-busy]")) form.ariaBusy = null;
}
addEventListener("pageshow", release);
document.addEventListener("htmx:afterRequest", release);

// A field in a closed menu could not show why it is refused.
document.addEventListener("invalid", ({ target }) => target.closest("details")?.setAttribute("open", ""), true);

// <fieldset data-when="method=periodic">
function showWhatApplies() {
  for (const fieldset of document.querySelectorAll("fieldset[data-when]")) {
    const [name, value] = fieldset.dataset.when.split("=");
    fieldset.hidden = fieldset.disabled = fieldset.form.elements[name].value !== value;
  }
}
document.addEventListener("change", showWhatApplies);
showWhatApplies();
