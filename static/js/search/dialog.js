// The search that Ctrl+K or / opens. The focus stays in its field, and the arrow keys choose among the hits.
import { fetchElement } from "../lib/api.js";
import { closest, dataOf, find } from "../lib/find.js";

/**
 * @param {HTMLDialogElement} dialog
 * @param {AbortSignal} signal
 */
export default function mount(dialog, signal) {
  const field = find("input", dialog);
  const hits = () => [...dialog.querySelectorAll("a[role=option]")];
  let chosen = 0;
  let latest = Promise.resolve();

  /** @param {number} index */
  function choose(index) {
    const all = hits();
    chosen = all.length && (index + all.length) % all.length;
    for (const hit of all) hit.ariaSelected = String(hit === all[chosen]);
    field.setAttribute("aria-activedescendant", all[chosen]?.id ?? "");
    all[chosen]?.scrollIntoView({ block: "nearest" });
  }

  async function look() {
    const text = field.value;
    const query = new URLSearchParams(location.search);
    query.set("q", text);
    const found = await fetchElement(`${dataOf(dialog, "source")}?${query}`);
    if (!found || text !== field.value) return;
    find("#search-hits", dialog).replaceWith(found);
    choose(0);
  }

  for (const type of ["focus", "input"]) field.addEventListener(type, () => (latest = look()));
  field.addEventListener("keydown", async (event) => {
    if (event.key === "Escape") dialog.close();
    if (!["ArrowDown", "ArrowUp", "Enter"].includes(event.key) || event.isComposing) return;
    event.preventDefault();
    // Whoever types quickly presses Enter before the hits are here.
    await latest;
    if (event.key === "Enter") hits()[chosen]?.click();
    else choose(chosen + (event.key === "ArrowDown" ? 1 : -1));
  });
  dialog.addEventListener("click", ({ target }) => {
    if (target === dialog || closest(target, "a")) dialog.close();
  });

  /** @param {KeyboardEvent} event */
  function openByKey(event) {
    const isTyping = closest(event.target, "input, textarea, select");
    const isAsked = event.ctrlKey || event.metaKey ? event.key === "k" : event.key === "/" && !isTyping;
    if (!isAsked || event.defaultPrevented || document.querySelector("dialog[open]")) return;
    event.preventDefault();
    dialog.showModal();
    field.select();
  }
  addEventListener("keydown", openByKey, { signal });
}
