// components/secret.html: a link or token that is shown once, with a button to copy it.
import { find } from "./find.js";
import { gettext } from "./language.js";

/** @param {HTMLElement} element */
export default function mount(element) {
  const [field, button] = [find("input", element), find("button", element)];
  field.addEventListener("focus", () => field.select());
  button.addEventListener("click", async () => {
    field.focus();
    // The clipboard is there only over https or on this machine.
    const copied = await navigator.clipboard?.writeText(field.value).then(
      () => true,
      () => false,
    );
    button.textContent = copied ? gettext("Copied") : gettext("Press Ctrl+C");
  });
}
