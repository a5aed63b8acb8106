// Lets many rows share one dialog. Its opener names the form's action in data-form-action, and with data-fill-name="…"
// the value of the field "name" and the text of each [data-shows=name].
export default function mount(_element, signal) {
  function aim({ target }) {
    const opener = target.closest("[data-form-action]");
    if (!opener) return;
    const form = document.getElementById(opener.dataset.opens).querySelector("form");
    form.action = opener.dataset.formAction;
    for (const { name, value } of opener.attributes) {
      const key = name.match(/^data-fill-(\w+)$/)?.[1];
      if (key && form.elements[key]) form.elements[key].value = value;
      if (key) for (const shown of form.querySelectorAll(`[data-shows=${key}]`)) shown.textContent = value;
    }
    form.dispatchEvent(new Event("change", { bubbles: true }));
  }
  document.addEventListener("click", aim, { signal, capture: true });
}
