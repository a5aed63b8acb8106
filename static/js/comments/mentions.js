// After an @ in a text area, offers the names that fit. Arrow keys choose, Enter or Tab takes one, Escape declines.
import { html } from "../lib/dom.js";
import { closest, find } from "../lib/find.js";
import { gettext } from "../lib/language.js";

const MOST_OFFERED = 6;

/**
 * What follows the @ of the mention that a text ends in, if it ends in one.
 * @param {string} text
 */
export const mentionAtEnd = (text) => text.match(/(?:^|[\s(])@([\p{L}\p{N}_.@+-]*)$/u)?.[1];

/** @type {(root: HTMLElement, names: () => string[]) => void} */
export function offerMentions(root, names) {
  const list = html("div", {
    class: "menu-panel mentions",
    id: "mentions",
    role: "listbox",
    "aria-label": gettext("Colleagues"),
    "data-transient": "",
  });
  /** @type {HTMLTextAreaElement} The one that was last typed in. */
  let field;
  const typed = () => mentionAtEnd(field.value.slice(0, field.selectionStart));
  const current = () => find("[aria-selected=true]", list);

  function close() {
    list.remove();
    field?.removeAttribute("aria-activedescendant");
  }

  /** @param {Element | null} option */
  function highlight(option) {
    for (const each of list.children) each.ariaSelected = String(each === option);
    field.setAttribute("aria-activedescendant", option?.id ?? "");
  }

  /** @param {Element} option */
  function insert(option) {
    const end = field.selectionStart;
    field.setRangeText(`${option.textContent} `, end - (typed() ?? "").length, end, "end");
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }

  root.addEventListener("input", ({ target }) => {
    if (!(target instanceof HTMLTextAreaElement)) return;
    field = target;
    const start = typed()?.toLowerCase();
    const fitting = start === undefined ? [] : names().filter((name) => name.toLowerCase().startsWith(start));
    if (!fitting.length) return close();
    const options = fitting
      .slice(0, MOST_OFFERED)
      .map((name, index) => html("div", { class: "menu-item", role: "option", id: `mention-${index}` }, name));
    list.replaceChildren(...options);
    list.style.top = `${field.offsetTop + field.offsetHeight}px`;
    field.after(list);
    highlight(options[0]);
  });
  root.addEventListener("keydown", (event) => {
    if (!list.isConnected || event.ctrlKey || event.metaKey) return;
    if (event.key === "ArrowDown") highlight(current().nextElementSibling ?? list.firstElementChild);
    else if (event.key === "ArrowUp") highlight(current().previousElementSibling ?? list.lastElementChild);
    else if (["Enter", "Tab"].includes(event.key)) insert(current());
    else if (event.key === "Escape") close();
    else return close();
    event.preventDefault();
    event.stopPropagation();
  });
  // A click would come too late: the field would have lost the focus.
  list.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    const option = closest(event.target, "[role=option]");
    if (option) insert(option);
  });
  for (const type of ["focusout", "click"]) root.addEventListener(type, close);
}
