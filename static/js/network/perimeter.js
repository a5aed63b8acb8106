// Choosing a perimeter on a schematic. The text fields hold the choice; a click on a station rewrites them.
import { request } from "../lib/api.js";
import { closest, dataOf, find } from "../lib/find.js";
import { gettext } from "../lib/language.js";
import { throttled } from "../lib/pacing.js";
import { Schematic } from "./schematic.js";

/** @import { Drawing } from "./types.js" */
/** @typedef {"border" | "include" | "exclude"} List */
/**
 * From psiweb/pages/editing/perimeter.py.
 * @typedef {object} Answer
 * @property {Drawing} drawing
 * @property {Record<string, string>} labels
 * @property {Partial<Record<List, string[]>>} named
 * @property {string[]} [inside]
 * @property {string} [fault]
 */

/** @type {List[]} */
const LISTS = ["border", "include", "exclude"];
const TYPING_REST_MS = 150;
const NO_CONTENT = 204;

/**
 * @param {HTMLElement} picker
 * @param {AbortSignal} signal
 */
export default function mount(picker, signal) {
  const picture = find("svg.schematic", picker);
  const schematic = new Schematic(picture, picker.querySelectorAll("[data-key]"), signal);
  const dialog = picker.closest("dialog");
  /** @param {List} list */
  const field = (list) => find(`input#perimeter-${list}`, picker);
  const query = () => String(new URLSearchParams(LISTS.map((list) => [list, field(list).value])));
  /** @type {Answer | undefined} */
  let shown;

  const update = throttled(async () => {
    const asked = query();
    const { response, faults } = await request(`${dataOf(picker, "source")}?${asked}`);
    if (!response) return say(faults[0].cause);
    if (response.status === NO_CONTENT) return;
    const answer = await response.json();
    if (asked === query()) show(answer);
  }, TYPING_REST_MS);

  /** @param {string} text */
  function say(text) {
    find("[role=status]", picker).textContent = text;
  }

  /** @param {Answer} answer */
  function show(answer) {
    const { drawing, named, inside, fault } = answer;
    const isNew = JSON.stringify(drawing) !== JSON.stringify(shown?.drawing);
    shown = answer;
    if (isNew) schematic.show(drawing);
    if (isNew) schematic.viewport.show(inside ? viewOf(inside) : null);
    const kept = new Set(inside ?? schematic.nodes.keys());
    for (const { id, mark } of schematic.nodes.values()) {
      mark.classList.toggle("outside", !kept.has(id));
      mark.classList.toggle("chosen", Boolean(named.border?.includes(id)));
    }
    for (const { a, b, mark } of schematic.sections) mark.classList.toggle("outside", !(kept.has(a) && kept.has(b)));
    const count = gettext("{kept} of {all} stations are inside.", { kept: kept.size, all: schematic.nodes.size });
    say(fault ? `${fault[0].toUpperCase()}${fault.slice(1)}.` : inside ? count : gettext("All stations are kept."));
  }

  /** @param {string[]} stations */
  function viewOf(stations) {
    const nodes = [...schematic.nodes.values()].filter(({ id }) => stations.includes(id));
    const [xs, ys] = [nodes.map(({ x }) => x), nodes.map(({ y }) => y)];
    const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
    const { width, height } = picture.getBoundingClientRect();
    const unit = 1.35 * Math.max((right - left) / width, (bottom - top) / height);
    return unit > 0 ? { x: (left + right) / 2, y: (top + bottom) / 2, unit } : null;
  }

  /**
   * @param {Answer} answer
   * @param {List} list
   * @param {string} id
   */
  function toggle({ named, labels }, list, id) {
    const ids = named[list];
    if (ids) named[list] = ids.includes(id) ? ids.filter((other) => other !== id) : [...ids, id];
    // What cannot be read yet stays as it was typed.
    field(list).value = named[list]?.map((one) => labels[one]).join(", ") ?? `${field(list).value}, ${labels[id]}`;
    field(list).dispatchEvent(new Event("input", { bubbles: true }));
  }

  picture.addEventListener("click", (event) => {
    const id = event.defaultPrevented ? undefined : schematic.nodeAt(event)?.id;
    if (id === undefined || !shown) return;
    const { named, inside } = shown;
    if (find("[data-click][aria-pressed=true]", picker).dataset.click === "border") return toggle(shown, "border", id);
    const listed = LISTS.slice(1).find((list) => named[list]?.includes(id));
    toggle(shown, listed ?? (inside?.includes(id) ? "exclude" : "include"), id);
  });
  picker.addEventListener("click", ({ target }) => {
    const pressed = closest(target, "[data-click]");
    for (const button of pressed ? picker.querySelectorAll("[data-click]") : []) {
      button.ariaPressed = String(button === pressed);
    }
  });
  picker.addEventListener("input", update);
  // Once the typing is done, the picture takes the study's scale, unless a click on it is what ended the typing.
  picker.addEventListener("change", () => {
    if (shown?.inside && !picture.matches(":hover")) schematic.viewport.show(viewOf(shown.inside));
  });
  if (dialog) {
    const opens = `[data-opens="${dialog.id}"]`;
    document.addEventListener("click", ({ target }) => closest(target, opens) && update(), { signal });
    // The screen behind the dialog takes the scale of the study.
    dialog.addEventListener("editing:landed", () => find("#network button[data-key='0']").click());
    if (dialog.open) update();
    return;
  }
  // In a page, the wheel scrolls until the schematic has the focus, and Enter must not press the form's Save.
  picker.addEventListener("wheel", (event) => picture.matches(":focus") || event.stopPropagation(), { capture: true });
  picker.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !closest(event.target, "input")) return;
    event.preventDefault();
    find("button[form]", picker).click();
  });
  update();
}
