// Plots are drawn by script for the screen's size and theme. For the length of a print they get the paper's.
const root = document.documentElement;

function redraw(printing) {
  root.classList.toggle("printing", printing);
  document.dispatchEvent(new Event("theme:changed"));
}
addEventListener("beforeprint", () => redraw(true));
addEventListener("afterprint", () => redraw(false));
