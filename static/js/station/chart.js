// Moves a stay of the platform chart to another row, by mouse or by the arrow keys. Nothing is saved until it is pinned.
import { apply, drawnRevision } from "../editing/client.js";
import { dragging } from "../lib/dragging.js";
import { closest, dataOf, find } from "../lib/find.js";
import { gettext } from "../lib/language.js";
import { required } from "../lib/required.js";
import { toast } from "../lib/toasts.js";
import { fillPanel, newPanel } from "./pin-panel.js";

/** @import { Stay, Trial } from "./types.js" */

const STAYS = "g[data-stay]";
/** @type {(bar: SVGGElement) => Stay} */
const stayOf = (bar) => JSON.parse(dataOf(bar, "stay"));
/** @param {SVGGElement} bar */
const rowsOf = (bar) => [...required(bar.ownerSVGElement).querySelectorAll("rect[data-platform]")];

/** @type {(chart: HTMLElement, signal: AbortSignal) => void} */
export default function mount(chart, signal) {
  const panel = newPanel();
  /** @type {{ bar: SVGGElement, row: SVGRectElement, revision: number } | null} */
  let move = null;
  /** @type {Map<string, Promise<Trial>>} By address. They hold until the page is drawn again. */
  const trials = new Map();

  function clearMarks() {
    for (const copy of chart.querySelectorAll(".stay.moved")) copy.remove();
    for (const bar of chart.querySelectorAll(STAYS)) bar.classList.remove("chosen", "leaves", "rival");
  }

  function cancel() {
    if (panel.contains(document.activeElement)) move?.bar.focus();
    move = null;
    clearMarks();
    panel.remove();
  }

  /** @type {(stay: Stay, platform: string) => Promise<Trial>} */
  function ask({ run, repetition, position }, platform) {
    const query = new URLSearchParams({ run, repetition: String(repetition), position: String(position), platform });
    const address = `${dataOf(chart, "trial")}&${query}`;
    const answer = trials.get(address) ?? fetch(address, { signal }).then((response) => response.json());
    trials.set(address, answer);
    return answer;
  }

  /** @type {(bar: SVGGElement, row: SVGRectElement) => Promise<void>} */
  async function moveTo(bar, row) {
    if (move?.bar === bar && move.row === row) return;
    const own = (move = { bar, row, revision: drawnRevision() });
    const [stay, platform] = [stayOf(bar), dataOf(row, "platform")];
    const title = find("title", bar).textContent;
    clearMarks();
    const shown = platform === stay.platform ? bar : copyOn(bar, row);
    bar.classList.add(shown === bar ? "chosen" : "leaves");
    markOverlaps(bar, platform);
    fillPanel(panel, title, stay, platform);
    chart.append(panel);
    const trial = await ask(stay, platform).catch(() => null);
    if (move !== own || signal.aborted) return;
    if (!trial) {
      trials.clear();
      cancel();
      toast(gettext("That move could not be checked. Try it again."));
      return;
    }
    fillPanel(panel, title, stay, platform, trial);
    const rivals = new Set(trial.train.rivals.map(String));
    for (const other of chart.querySelectorAll(STAYS))
      if (other !== bar && stayOf(other).trains.some((train) => rivals.has(String(train))))
        other.classList.add("rival");
    if (trial.train.count || trial.train.unfit.length) shown.classList.add("rival");
  }

  /** @type {(bar: SVGGElement, step?: number) => void} */
  function choose(bar, step = 0) {
    const rows = rowsOf(bar);
    const { platform } = stayOf(bar);
    const from =
      move?.bar === bar ? rows.indexOf(move.row) : rows.findIndex((row) => row.dataset.platform === platform);
    moveTo(bar, rows[Math.min(Math.max(from + step, 0), rows.length - 1)]);
  }

  /** @param {string} action */
  async function act(action) {
    if (!move) return;
    const { bar, row, revision } = move;
    const { run, position, repetition } = stayOf(bar);
    cancel();
    if (action === "unpin") await apply("unpin_platform", { run, position }, { revision });
    else if (action !== "cancel") {
      const pin = { run, position, platform: dataOf(row, "platform") };
      await apply("pin_platform", action === "train" ? { ...pin, repetition } : pin, { revision });
    }
  }

  chart.addEventListener("pointerdown", (down) => {
    const bar = closest(down.target, STAYS);
    if (!bar) return;
    /** @type {(row: SVGRectElement, y: number) => number} */
    const distance = (row, y) => Math.abs(row.getBoundingClientRect().y + row.getBoundingClientRect().height / 2 - y);
    dragging(down, {
      onMove: ({ clientY: y }) => moveTo(bar, rowsOf(bar).sort((a, b) => distance(a, y) - distance(b, y))[0]),
      onEnd: (event) => (event ? bar.focus({ preventScroll: true }) : cancel()),
    });
  });
  chart.addEventListener("click", ({ target }) => {
    const [bar, button] = [closest(target, STAYS), closest(target, "button[data-action]")];
    if (bar) choose(bar);
    if (button) act(dataOf(button, "action"));
  });
  chart.addEventListener("keydown", (event) => {
    const [bar, key] = [closest(event.target, STAYS), event.key];
    if (key === "Escape") cancel();
    if (!bar) return;
    if (key === "ArrowUp" || key === "ArrowDown") choose(bar, key === "ArrowUp" ? -1 : 1);
    else if (key === "ArrowLeft" || key === "ArrowRight") {
      const bars = [...chart.querySelectorAll(STAYS)];
      cancel();
      bars[bars.indexOf(bar) + (key === "ArrowLeft" ? -1 : 1)]?.focus();
    } else if (key === "Enter" || key === " ") {
      if (move?.bar === bar) panel.querySelector("button")?.focus();
      else choose(bar);
    } else return;
    event.preventDefault();
  });

  // A solve or a colleague may have changed what was checked, so the move is checked again.
  const checkAgain = () => {
    const before = move;
    trials.clear();
    if (!before?.bar.isConnected || !before.row.isConnected) return cancel();
    move = null;
    return moveTo(before.bar, before.row);
  };
  document.addEventListener("regions:refreshed", checkAgain, { signal });
  chart.dataset.ready = "";
}

/**
 * Stays that hold this platform at the same time are marked at once, before the server has checked the move.
 * @type {(bar: SVGGElement, platform: string) => void}
 */
function markOverlaps(bar, platform) {
  const { held } = stayOf(bar);
  for (const other of required(bar.ownerSVGElement).querySelectorAll(STAYS)) {
    const stay = stayOf(other);
    if (other !== bar && stay.platform === platform && stay.held[0] < held[1] && held[0] < stay.held[1])
      other.classList.add("rival");
  }
}

/**
 * The stay as it would look on another row.
 * @type {(bar: SVGGElement, row: SVGRectElement) => SVGGElement}
 */
function copyOn(bar, row) {
  const copy = /** @type {SVGGElement} */ (bar.cloneNode(true));
  for (const name of ["id", "role", "tabindex", "data-stay"]) copy.removeAttribute(name);
  copy.setAttribute("class", "inked stay moved");
  copy.setAttribute("transform", `translate(${bar.transform.baseVal[0].matrix.e} ${row.y.baseVal.value})`);
  copy.dataset.transient = "";
  required(bar.ownerSVGElement).append(copy);
  return copy;
}
