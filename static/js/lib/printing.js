// Plots are drawn by script for the screen's size and theme. While the page is printed, they are drawn for paper.
import { closest } from "./find.js";

const root = document.documentElement;

/** @param {boolean} printing */
function redraw(printing) {
  root.classList.toggle("printing", printing);
  document.dispatchEvent(new Event("theme:changed"));
}
addEventListener("beforeprint", () => redraw(true));
addEventListener("afterprint", () => redraw(false));
document.addEventListener("click", ({ target }) => closest(target, "[data-prints]") && print());
