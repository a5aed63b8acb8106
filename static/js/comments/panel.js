// The board beside every screen of a scenario. It follows the selected run, train or station.
import { parameter, setParameters } from "../lib/address.js";
import { showDrawnValue } from "../lib/morph.js";
import mountBoard from "./board.js";

const OPEN = "comments are open";

export default function mount(panel, signal) {
  const button = document.getElementById("comments-button");
  const on = (type, listener) => document.addEventListener(type, listener, { signal });
  const isWide = () => matchMedia("(min-width: 861px)").matches;
  let train = null;
  let asked = null;
  let followed;

  function selection() {
    const run = parameter("run");
    const station = parameter("station") ?? document.querySelector("select[name=station]:not(dialog *)")?.value;
    const repetition = train?.run === run ? train?.repetition : null;
    return { run, repetition, station, chosen: parameter("chosen"), about: asked };
  }

  function show(open) {
    panel.hidden = !open;
    button.ariaExpanded = open;
    sessionStorage.setItem(OPEN, open);
    refresh();
  }

  function follow() {
    const now = JSON.stringify(selection());
    if (now === followed) return;
    followed = now;
    const form = panel.querySelector("#new-thread");
    if (form && !form.elements.text.value) showDrawnValue(form.elements.about);
    refresh();
  }

  const refresh = mountBoard(panel.querySelector("[data-source]"), signal, () => (panel.hidden ? null : selection()));
  on("click", ({ target }) => {
    const opener = target.closest("[data-comments-on]");
    if (opener) {
      asked = opener.dataset.commentsOn;
      follow();
      show(true);
    } else if (target.closest("[aria-controls=comments-panel]")) {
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
  on("address:changed", follow);
  on("comments:drawn", ({ detail }) => (button.querySelector(".counter").textContent = Number(detail.openCount) || ""));
  // On a phone the panel covers the page, so it opens only when asked to.
  show(Boolean(parameter("thread")) || (isWide() && sessionStorage.getItem(OPEN) === "true"));
  button.disabled = false;
}
