// Short messages in a corner of the page.
import { html } from "./dom.js";
import { closest, find } from "./find.js";

const SHOWN_MS = 6000;

/** @param {Element} element */
const removeLater = (element) => setTimeout(() => element.remove(), SHOWN_MS);

/** @param {string} text */
export function toast(text) {
  removeLater(find(".toasts").appendChild(html("div", { class: "toast" }, html("p", {}, text))));
}

// Of those that the server drew, good news goes by itself. A refusal stays until it is dismissed.
document.querySelectorAll(".toast.good").forEach(removeLater);
document.addEventListener("click", ({ target }) => closest(target, "[data-dismisses]")?.closest(".toast")?.remove());
