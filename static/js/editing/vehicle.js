// Naming a known vehicle type fills in its values.
import { dataOf, fieldNamed } from "../lib/find.js";
import { required } from "../lib/required.js";

/** @param {HTMLElement} fields */
export default function mount(fields) {
  const form = required(fields.closest("form"));
  const name = fieldNamed(form, "vehicle");
  name.addEventListener("input", () => {
    const known = document.querySelector(`#vehicle-types [value="${CSS.escape(name.value)}"]`);
    if (!known && name.value) return;
    for (const key of ["speed", "acceleration", "braking"])
      fieldNamed(form, key).value = known ? dataOf(known, key) : "";
  });
}
