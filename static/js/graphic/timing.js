// Timing a line in the network graphic: a click on a minute to type another, and on a dot to stop or pass.
import { apply, drawnRevision } from "../editing/client.js";
import { showFault } from "../editing/faults.js";
import { parameter } from "../lib/address.js";
import { html } from "../lib/dom.js";
import { closest, dataOf, find } from "../lib/find.js";
import { gettext } from "../lib/language.js";
import { required } from "../lib/required.js";

/**
 * @param {HTMLElement} section
 * @param {import("../lib/viewport.js").Viewport} viewport
 * @param {import("./screen.js").Choose} choose
 */
export default function begin(section, { picture }, choose) {
  const canvas = find(".drawing", section);

  /** @param {HTMLElement} label */
  function typeMinute(label) {
    const [{ run, repetition, event, minute }, revision] = [{ ...label.dataset }, drawnRevision()];
    const name = label.matches(".arrival") ? gettext("Minute of the arrival") : gettext("Minute of the departure");
    const field = html("input", {
      value: required(minute),
      "aria-label": name,
      inputmode: "decimal",
      autocomplete: "off",
    });
    const form = html("form", { class: "minute-field" }, field);
    const [box, frame] = [label.getBoundingClientRect(), canvas.getBoundingClientRect()];
    form.style.left = `${box.x + box.width / 2 - frame.x}px`;
    form.style.top = `${box.y + box.height / 2 - frame.y}px`;
    form.addEventListener("submit", (submitted) => {
      submitted.preventDefault();
      const args = { run, repetition, event, minute: field.value, mirror: parameter("mirror") !== "no" };
      apply("set_minute", args, {
        revision,
        onFaults: (faults) => showFault(field, faults[0].cause),
        beforeRedraw: ({ ok }) => ok && form.isConnected && picture.focus(),
      });
    });
    field.addEventListener("keydown", ({ key }) => key === "Escape" && picture.focus());
    field.addEventListener("blur", () => form.remove());
    canvas.append(form);
    field.focus();
    field.select();
  }

  picture.addEventListener("click", ({ target }) => {
    const [label, dot] = [closest(target, "[data-minute]"), closest(target, ":is(circle.stop, circle.pass)")];
    if (label) typeMinute(label);
    if (!dot) return;
    const line = dataOf(required(dot.closest("[data-line]")), "line");
    apply("set_line_stop", { line, station: dataOf(dot, "at"), stop: dot.matches(".pass") });
  });

  section.addEventListener("change", ({ target }) => {
    if (!(target instanceof HTMLInputElement)) return;
    if (target.matches("[data-mirrors]")) choose({ mirror: target.checked ? null : "no" });
    // The connections on show are those of the station whose minute was typed.
    else if (target.dataset.at) choose({ station: target.dataset.at });
  });
}
