// What every form does: it is sent only once, and shows only the fields that apply.
import { closest, dataOf, fieldNamed } from "./find.js";
import { required } from "./required.js";

document.addEventListener("submit", (event) => {
  const form = /** @type {HTMLFormElement} */ (event.target);
  if (!event.defaultPrevented && form.dataset.operation) {
    // The script that sends it has not loaded yet.
    event.preventDefault();
    import("../editing/operation-forms.js").then(() => form.requestSubmit());
  }
  // Not form.method: a field of that name, as the Solve form has, would hide it.
  if (event.defaultPrevented || form.getAttribute("method") !== "post") return;
  if (form.ariaBusy === "true") event.preventDefault();
  form.ariaBusy = "true";
  // The page that follows keeps the day, the corridor and the zoom.
  if (form.hasAttribute("data-carries")) {
    const { submitter } = event;
    const target = new URL(submitter?.getAttribute("formaction") ?? form.action, location.href);
    target.search = location.search;
    if (submitter?.hasAttribute("formaction")) submitter.setAttribute("formaction", target.href);
    else form.action = target.href;
  }
});

// When the user comes back by the browser's history, the form is usable again.
function release() {
  for (const form of document.querySelectorAll("form[aria-busy]")) form.ariaBusy = null;
}
addEventListener("pageshow", release);

// A field in a closed menu could not show why it is refused.
document.addEventListener("invalid", ({ target }) => closest(target, "details")?.setAttribute("open", ""), true);

// <fieldset data-when="method=periodic">
function showWhatApplies() {
  for (const fieldset of document.querySelectorAll("fieldset[data-when]")) {
    const [name, value] = dataOf(fieldset, "when").split("=");
    fieldset.hidden = fieldset.disabled = fieldNamed(required(fieldset.form), name).value !== value;
  }
}
document.addEventListener("change", showWhatApplies);
showWhatApplies();
