// A table of buttons is one stop for Tab. Arrow keys move within it.
import { closest } from "./find.js";
import { required } from "./required.js";

/** @type {Record<string, [rows: number, columns: number] | undefined>} */
const STEPS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };

/**
 * @param {HTMLElement} element
 * @param {AbortSignal} signal
 */
export default function mount(element, signal) {
  function keepOneTabStop() {
    const buttons = [...element.querySelectorAll("td button")];
    const current = buttons.find((button) => button === document.activeElement) ?? buttons[0];
    for (const button of buttons) button.tabIndex = button === current ? 0 : -1;
  }
  element.addEventListener("keydown", (event) => {
    const [cell, step] = [closest(event.target, "td"), STEPS[event.key]];
    if (!cell || !step) return;
    event.preventDefault();
    const { rows } = required(cell.closest("table"));
    let [row, column] = [required(cell.closest("tr")).rowIndex, cell.cellIndex];
    let next;
    do next = rows[(row += step[0])]?.cells[(column += step[1])];
    while (next && !next.querySelector("button"));
    next?.querySelector("button")?.focus();
    keepOneTabStop();
  });
  document.addEventListener("regions:refreshed", keepOneTabStop, { signal });
  keepOneTabStop();
}
