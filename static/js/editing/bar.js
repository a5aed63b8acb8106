// Undo, redo and the state of saving. Mounting it makes the page editable.
import { closest, find } from "../lib/find.js";
import { isDirty } from "../lib/form-fields.js";
import { gettext } from "../lib/language.js";
import { editHistory, isSaving, saved, undoOrRedo } from "./client.js";
import "./fields.js";
import "./operation-forms.js";

/** @param {HTMLElement} button */
const directionOf = (button) => (button.dataset.history === "redo" ? "redo" : "undo");

const STATES = {
  saving: gettext("Saving…"),
  saved: gettext("Saved"),
  refused: gettext("Not saved"),
  offline: gettext("Offline: will save when back"),
  full: gettext("Server’s disk full: not saved yet"),
};

/** @param {HTMLElement} bar */
export default function mount(bar) {
  const status = find("[data-saving]", bar);
  function showSteps() {
    for (const button of bar.querySelectorAll("button[data-history]")) {
      const step = editHistory.next(directionOf(button));
      button.disabled = !step;
      button.title = step ? `${button.ariaLabel}: ${step.title}` : "";
    }
  }
  showSteps();
  document.addEventListener("editing:state", ({ detail }) => {
    status.textContent = STATES[(status.dataset.saving = detail)];
    showSteps();
  });
  bar.addEventListener("click", ({ target }) => {
    const button = closest(target, "[data-history]");
    if (button) undoOrRedo(directionOf(button));
  });
  document.addEventListener("keydown", (event) => {
    const key = event.key?.toLowerCase(); // The browser's autofill sends events without a key.
    if (!["z", "y"].includes(key) || !(event.ctrlKey || event.metaKey) || event.altKey || isTyping(event.target))
      return;
    event.preventDefault();
    undoOrRedo(key === "y" || event.shiftKey ? "redo" : "undo");
  });
  waitForSaving();
  bar.dataset.ready = "";
}

/**
 * Half-typed text has the browser's own undo.
 * @param {EventTarget | null} target
 */
function isTyping(target) {
  const field = closest(target, "input, textarea");
  return Boolean(closest(target, "dialog") || (field && isDirty(field)));
}

// Leaving a field by a click on a link or on Solve saves it first.
function waitForSaving() {
  document.addEventListener(
    "click",
    async (event) => {
      const control = closest(event.target, "a[href], form[method=post] button");
      if (!control || !isSaving() || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      event.stopPropagation();
      while (isSaving()) await saved();
      if (control.isConnected || control.matches("a")) control.click();
      else document.getElementById(control.id)?.click();
    },
    true,
  );
  addEventListener("beforeunload", (event) => isSaving() && event.preventDefault());
}
