// Undo, redo and the state of saving. Mounting it makes the page editable.
import { isSaving, saved, steps, travel } from "./client.js";
import { isDirty } from "../lib/morph.js";
import "./fields.js";

const STATES = {
  saving: "Saving…",
  saved: "Saved",
  refused: "Not saved",
  offline: "Offline: will save when back",
  full: "Server’s disk full: not saved yet",
};

export default function mount(bar) {
  const status = bar.querySelector("[data-saving]");
  function showSteps() {
    for (const button of bar.querySelectorAll("[data-history]")) {
      const step = steps()[button.dataset.history].at(-1);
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
    const way = target.closest("[data-history]")?.dataset.history;
    if (way) travel(way);
  });
  document.addEventListener("keydown", (event) => {
    const way = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key?.toLowerCase()];
    if (!way || !(event.ctrlKey || event.metaKey) || event.altKey || isTyping(event.target)) return;
    event.preventDefault();
    travel(way);
  });
  waitForSaving();
  bar.dataset.ready = "";
}

// Half-typed text has the browser's own undo.
const isTyping = (target) => target.closest("dialog") || (target.matches("input, textarea") && isDirty(target));

// Leaving a field by a click on a link or on Solve saves it first.
function waitForSaving() {
  document.addEventListener("click", async (event) => {
    const way = event.target.closest("a[href], form[method=post] button");
    if (!way || !isSaving() || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    while (isSaving()) await saved();
    if (way.isConnected || way.href) way.click();
    else document.getElementById(way.id)?.click();
  }, true);
  addEventListener("beforeunload", (event) => isSaving() && event.preventDefault());
}
