// Dialogs that a template draws (data-opens, data-closes, data-open), and those that a script builds.
import { html } from "./dom.js";
import { closest, dataOf, find } from "./find.js";
import { gettext } from "./language.js";

/** @param {HTMLElement} opener An element with data-opens. */
export const dialogOf = (opener) => /** @type {HTMLDialogElement} */ (find(`#${CSS.escape(dataOf(opener, "opens"))}`));

/**
 * Shows a dialog until it is closed.
 * @param {import("./dom.js").Attributes} attributes
 * @param {Node[]} content
 * @param {Node[]} buttons
 * @returns {Promise<string>} The value of the button that was pressed, or "".
 */
export function showDialog(attributes, content, buttons) {
  const form = html(
    "form",
    { class: "stack", method: "dialog" },
    ...content,
    html("div", { class: "row end" }, ...buttons),
  );
  const dialog = document.body.appendChild(html("dialog", attributes, form));
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue);
    });
  });
}

/**
 * Resolves to whether the user went ahead. Cancel has the focus, so that a second Enter deletes nothing.
 * @param {string} question
 */
export async function confirmDeletion(question) {
  const content = [html("h2", {}, question), html("p", { class: "muted" }, gettext("This cannot be undone."))];
  const buttons = [
    html("button", { class: "button" }, gettext("Cancel")),
    html("button", { class: "button danger", value: "yes" }, gettext("Delete")),
  ];
  return (await showDialog({ "aria-label": question }, content, buttons)) === "yes";
}

document.addEventListener("click", ({ target }) => {
  const opener = closest(target, "[data-opens]");
  if (opener) dialogOf(opener).showModal();
  closest(target, "[data-closes]")?.closest("dialog")?.close();
});
document.querySelector("dialog[data-open]")?.showModal();

/** The search leads to a dialog or a menu by its id in the address. Nothing is ever sent that way. */
function openWhatTheAddressNames() {
  const id = CSS.escape(location.hash.slice(1));
  const opener = id && document.querySelector(`[data-opens="${id}"], .menu:not([open]) > summary#${id}`);
  if (!opener) return;
  history.replaceState(history.state, "", location.pathname + location.search);
  opener.click();
}
addEventListener("hashchange", openWhatTheAddressNames);
addEventListener("load", openWhatTheAddressNames);
