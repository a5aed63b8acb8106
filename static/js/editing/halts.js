// The dialog that inserts a station offers just the lines that use the chosen section.
import { dataOf, fieldNamed, find } from "../lib/find.js";
import { required } from "../lib/required.js";

/**
 * @param {HTMLElement} fields
 * @param {AbortSignal} signal
 */
export default function mount(fields, signal) {
  const form = required(fields.closest("form"));
  function follow() {
    const select = find("select", fields);
    fieldNamed(form, "measured_from").value = dataOf(select.selectedOptions[0], "start");
    for (const ticks of fields.querySelectorAll("fieldset")) {
      ticks.hidden = ticks.disabled = dataOf(ticks, "ofSection") !== select.value;
    }
  }
  fields.addEventListener("input", follow);
  document.addEventListener("regions:refreshed", follow, { signal });
}
