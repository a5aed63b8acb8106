// Menus (<details class="menu">), dialogs (data-opens, data-closes) and toasts.
import { html } from "./dom.js";

const TOAST_MS = 6000;
const openMenus = () => document.querySelectorAll(".menu[open]");

function closeMenusBesides(target) {
  for (const menu of openMenus()) menu.open = menu.contains(target);
}

document.addEventListener("click", ({ target }) => {
  closeMenusBesides(target.closest(".menu-item") ? null : target);
  const opener = target.closest("[data-opens]");
  if (opener) document.getElementById(opener.dataset.opens).showModal();
  target.closest("[data-closes]")?.closest("dialog").close();
  target.closest("[data-dismisses]")?.closest(".toast").remove();
  if (target.closest("[data-prints]")) print();
});

document.addEventListener("focusin", ({ target }) => closeMenusBesides(target));

document.addEventListener("keydown", (event) => {
  const [menu] = openMenus();
  if (!menu) return;
  if (event.key === "Escape") {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
  const items = [...menu.querySelectorAll(".menu-item")];
  if (items.length && ["ArrowDown", "ArrowUp"].includes(event.key)) {
    event.preventDefault();
    const index = items.indexOf(document.activeElement);
    items.at(event.key === "ArrowDown" ? (index + 1) % items.length : Math.max(index, 0) - 1).focus();
  }
});

const fade = (element) => setTimeout(() => element.remove(), TOAST_MS);

export function toast(text) {
  fade(document.querySelector(".toasts").appendChild(html("div", { class: "toast" }, html("p", {}, text))));
}

/** Resolves to whether the user went ahead. Cancel has the focus, so that a second Enter deletes nothing. */
export function confirmDeletion(question) {
  const buttons = [html("button", { class: "button" }, "Cancel"), html("button", { class: "button danger", value: "yes" }, "Delete")];
  const parts = [html("h2", {}, question), html("p", { class: "muted" }, "This cannot be undone."), html("div", { class: "row end" }, ...buttons)];
  const dialog = html("dialog", { "aria-label": question }, html("form", { class: "stack", method: "dialog" }, ...parts));
  document.body.appendChild(dialog).showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    });
  });
}

// A refusal stays until it is dismissed.
document.querySelectorAll(".toast.good").forEach(fade);
document.querySelector("dialog[data-open]")?.showModal();
