// Gives an element that holds a plot its SVG and PNG buttons: as a module, or from a script by `offerPicture`.
import { html } from "./dom.js";
import { find } from "./find.js";
import { gettext } from "./language.js";
import { pictureFile } from "./picture-file.js";

const DOWNLOAD_MS = 60_000;

/** @param {HTMLElement} element */
export function offerPicture(element) {
  if (element.querySelector(":scope > .picture-buttons")) return;
  if (element.role === "img") element.role = "figure"; // An image may hold no buttons.
  const buttons = ["SVG", "PNG"].map((format) => {
    const label = gettext("Download this picture as {format}", { format });
    const button = html("button", { type: "button", "aria-label": label, title: label }, format);
    button.addEventListener("click", (event) => {
      event.stopPropagation();
      download(element, format.toLowerCase());
    });
    return button;
  });
  element.append(html("span", { class: "picture-buttons on-screen", "data-transient": "" }, ...buttons));
}
export default offerPicture;

/** @type {(element: HTMLElement, format: string) => Promise<void>} */
async function download(element, format) {
  const title = `${find("h1").textContent.trim()}: ${element.dataset.title ?? document.title.split(" · ")[0]}`;
  const href = URL.createObjectURL(await pictureFile(element, title, format));
  html("a", { href, download: `${title.replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 100)}.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
}
