// <details class="menu"> closes on a click elsewhere or on Escape, and arrow keys move through its items.
import { closest, find } from "./find.js";

const openMenus = () => document.querySelectorAll("details.menu[open]");

/** @param {EventTarget | null} target */
function closeMenusBesides(target) {
  for (const menu of openMenus()) menu.open = target instanceof Node && menu.contains(target);
}

document.addEventListener("click", ({ target }) => closeMenusBesides(closest(target, ".menu-item") ? null : target));
document.addEventListener("focusin", ({ target }) => closeMenusBesides(target));

document.addEventListener("keydown", (event) => {
  const [menu] = openMenus();
  if (!menu) return;
  if (event.key === "Escape") {
    menu.open = false;
    find("summary", menu).focus();
  }
  const items = [...menu.querySelectorAll(".menu-item")];
  if (items.length && ["ArrowDown", "ArrowUp"].includes(event.key)) {
    event.preventDefault();
    const index = items.findIndex((item) => item === document.activeElement);
    items.at(event.key === "ArrowDown" ? (index + 1) % items.length : Math.max(index, 0) - 1)?.focus();
  }
});
