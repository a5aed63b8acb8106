// After an @ in a text area, offers the names that fit. Arrow keys choose, Enter or Tab takes one, Escape declines.
import { html } from "../lib/dom.js";

const MOST = 6;
const BEGUN = /(?:^|[\s(])@([\p{L}\p{N}_.@+-]*)$/u;

export function offerMentions(root, names) {
  const list = html("div", { class: "menu-panel mentions", id: "mentions", role: "listbox", "aria-label": "Colleagues", "data-transient": "" });
  let field;
  const begun = () => field.value.slice(0, field.selectionStart).match(BEGUN)?.[1];
  const current = () => list.querySelector("[aria-selected=true]");

  function close() {
    list.remove();
    field?.removeAttribute("aria-activedescendant");
  }

  function point(option) {
    for (const each of list.children) each.ariaSelected = each === option;
    field.setAttribute("aria-activedescendant", option.id);
  }

  function take(option) {
    const end = field.selectionStart;
    field.setRangeText(`${option.textContent} `, end - begun().length, end, "end");
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }

  root.addEventListener("input", ({ target }) => {
    if (!target.matches("textarea")) return;
    field = target;
    const start = begun()?.toLowerCase();
    const fitting = start === undefined ? [] : names().filter((name) => name.toLowerCase().startsWith(start));
    if (!fitting.length) return close();
    const option = (name, index) => html("div", { class: "menu-item", role: "option", id: `mention-${index}` }, name);
    list.replaceChildren(...fitting.slice(0, MOST).map(option));
    list.style.top = `${field.offsetTop + field.offsetHeight}px`;
    field.after(list);
    point(list.firstChild);
  });
  root.addEventListener("keydown", (event) => {
    if (!list.isConnected || event.ctrlKey || event.metaKey) return;
    if (event.key === "ArrowDown") point(current().nextSibling ?? list.firstChild);
    else if (event.key === "ArrowUp") point(current().previousSibling ?? list.lastChild);
    else if (["Enter", "Tab"].includes(event.key)) take(current());
    else if (event.key === "Escape") close();
    else return close();
    event.preventDefault();
    event.stopPropagation();
  });
  // Not on click, by when the field would have lost the focus.
  list.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    if (event.target !== list) take(event.target);
  });
  for (const type of ["focusout", "click"]) root.addEventListener(type, close);
}
