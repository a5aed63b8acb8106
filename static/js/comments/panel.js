// The board beside every screen of a scenario. It follows the selected run, train or station.
import { parameter, setParameters } from "../lib/address.js";
import { closest, dataOf, fieldNamed, find } from "../lib/find.js";
import { showDrawnValue } from "../lib/form-fields.js";
import mountBoard from "./board.js";

const OPEN = "comments are open";

/**
 * @param {HTMLElement} panel
 * @param {AbortSignal} signal
 */
export default function mount(panel, signal) {
  const button = find("button#comments-button");
  /** @type {<K extends keyof DocumentEventMap>(type: K, listener: (event: DocumentEventMap[K]) => void) => void} */
  const on = (type, listener) => document.addEventListener(type, listener, { signal });
  const isWide = () => matchMedia("(min-width: 861px)").matches;
  /** @type {import("../diagram/types.js").Train | null} */
  let train = null;
  /** @type {string | null} */
  let asked = null;
  let followed = "";

  const stationList = () =>
    [...document.querySelectorAll("select[name=station]")].find((list) => !list.closest("dialog"));

  function selection() {
    const run = parameter("run");
    const station = parameter("station") ?? stationList()?.value;
    const repetition = train?.run === run ? train?.repetition : null;
    return { run, repetition, station, chosen: parameter("chosen"), about: asked };
  }

  /** @param {boolean} open */
  function show(open) {
    panel.hidden = !open;
    button.ariaExpanded = String(open);
    sessionStorage.setItem(OPEN, String(open));
    refresh();
  }

  function follow() {
    const now = JSON.stringify(selection());
    if (now === followed) return;
    followed = now;
    const form = panel.querySelector("form#new-thread");
    if (form && !fieldNamed(form, "text").value) showDrawnValue(fieldNamed(form, "about"));
    refresh();
  }

  const refresh = mountBoard(find("[data-source]", panel), signal, () => (panel.hidden ? null : selection()));
  on("click", ({ target }) => {
    const opener = closest(target, "[data-comments-on]");
    if (opener) {
      asked = dataOf(opener, "commentsOn");
      follow();
      show(true);
    } else if (closest(target, "[aria-controls=comments-panel]")) {
      asked = null;
      show(panel.hidden);
      if (panel.hidden) button.focus();
      if (panel.hidden && parameter("thread")) setParameters({ thread: null });
    }
  });
  on("diagram:pick", ({ detail }) => {
    train = detail;
    follow();
  });
  document.addEventListener("address:changed", follow, { signal });
  on("comments:drawn", ({ detail }) => (find(".counter", button).textContent = String(Number(detail.openCount) || "")));
  // On a phone the panel covers the page, so it opens only when asked to.
  show(Boolean(parameter("thread")) || (isWide() && sessionStorage.getItem(OPEN) === "true"));
  button.disabled = false;
}
