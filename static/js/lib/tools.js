import { dataOf, find } from "./find.js";

/**
 * Buttons with data-tool, of which one is pressed. Its data-hint says in [data-hint-shown] what the mouse now does.
 * @param {HTMLElement} root
 * @param {string} first
 */
export function tools(root, first) {
  const buttons = [...root.querySelectorAll("button[data-tool]")];
  /** @param {string} name */
  function choose(name) {
    root.dataset.toolInUse = name;
    for (const button of buttons) {
      button.ariaPressed = String(button.dataset.tool === name);
      if (button.dataset.tool === name) find("[data-hint-shown]", root).textContent = button.dataset.hint ?? "";
    }
  }
  for (const button of buttons) button.addEventListener("click", () => choose(dataOf(button, "tool")));
  choose(first);
  return () => root.dataset.toolInUse;
}
