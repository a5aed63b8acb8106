// What the line editor needs beyond markup: slots that move while one types, and keys as in a spreadsheet.
import { parameter, setParameters } from "../lib/address.js";
import { closest, dataOf, fieldNamed, find } from "../lib/find.js";
import { gettext } from "../lib/language.js";
import { required } from "../lib/required.js";

const shownRun = () => document.querySelector("[data-shown-run]")?.dataset.shownRun;
// Only a page that can be edited has the dialog, and the scripts that it needs.
const linkForm = () => import("./link-form.js");

/**
 * @param {HTMLElement} editor
 * @param {AbortSignal} signal
 */
export default function mount(editor, signal) {
  // The address names the run once it is worked on, and follows it to a new name.
  editor.addEventListener("focusin", ({ target }) => {
    if (!parameter("run") && closest(target, "[data-shown-run]")) setParameters({ run: shownRun() });
  });
  let inSight = shownRun();
  document.addEventListener(
    "regions:refreshed",
    () => {
      if (inSight !== shownRun()) editor.querySelector(".picker [aria-current]")?.scrollIntoView({ block: "nearest" });
      inSight = shownRun();
      const asked = editor.querySelector("[data-shown-run]")?.dataset.askedRun;
      if (asked === parameter("run") && asked !== shownRun()) setParameters({ run: shownRun() });
    },
    { signal },
  );
  editor.addEventListener(
    "editing:tried",
    ({ target, detail }) => !closest(target, "dialog") && showSlots(editor, detail),
  );
  editor.addEventListener("keydown", moveInColumn);
  for (const type of ["input", "editing:landed"]) editor.addEventListener(type, offerLastTrain);
  editor.addEventListener("click", ({ target }) => {
    const button = closest(target, "[data-link]");
    if (button) linkForm().then(({ openLinkForm }) => openLinkForm(new URLSearchParams(button.dataset.link)));
  });
  editor.addEventListener("change", ({ target }) => {
    const select = closest(target, "[data-link-fields] select");
    if (select) linkForm().then(({ narrowLinkForm }) => narrowLinkForm(select));
  });
}

/** @type {(editor: HTMLElement, answer: import("./types.js").Answer) => void} */
function showSlots(editor, answer) {
  if (!answer.ok) return;
  const { slots } = answer;
  for (const cell of editor.querySelectorAll("[data-event]")) {
    const [field, possible] = [find("input", cell), slots?.[dataOf(cell, "event")] ?? ""];
    const isNarrower = field.value && possible && field.value !== possible && field !== document.activeElement;
    field.placeholder = slots ? possible : gettext("no time fits");
    find("small", cell).textContent = isNarrower ? gettext("only {slot}", { slot: possible }) : "";
  }
}

/** @param {KeyboardEvent} event */
function moveInColumn(event) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const field = closest(event.target, ".stops input");
  if (!step || !field) return;
  const columnOf = (/** @type {Element} */ input) => required(input.closest("td") ?? input.closest("th")).cellIndex;
  const column = [...required(field.closest("tbody")).querySelectorAll("input")].filter(
    (input) => columnOf(input) === columnOf(field),
  );
  const next = column[column.indexOf(field) + step];
  event.preventDefault();
  next?.focus();
  next?.select();
}

function offerLastTrain() {
  const form = document.querySelector("#new-dialog form");
  if (form) fieldNamed(form, "last").disabled = !fieldNamed(form, "every").value.trim();
}
