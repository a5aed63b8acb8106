// The Day strip: which trains are chosen, the keys, and the toolbar. The pointer is in gestures.js.
import { parameter, setParameters } from "../lib/address.js";
import { watchGestures } from "./gestures.js";
import { clockOf, describe, lastTrain, span, timeOf, WEEKDAYS } from "./trains.js";
import { StripView } from "./view.js";

const ZOOM_STEP = 1.6;
const EVERY_DAY = 0b111_1111;
const KEYS = { d: "days", e: "extra", f: "span", Delete: "week", Backspace: "week", " ": "day", Enter: "day" };

export default async function mount(screen, signal) {
  const editing = document.getElementById("editing") && { ...(await import("../editing/client.js")), ...(await import("../editing/fields.js")) };
  const view = new StripView(screen.querySelector("#strip"), { day: screen.dataset.day, editable: Boolean(editing) });
  const strip = new Strip(screen, view, editing);
  strip.redraw();
  view.strip.querySelector("[aria-current]")?.scrollIntoView({ block: "center", inline: "start" });
  document.addEventListener("regions:refreshed", () => strip.redraw(), { signal });
  watchGestures(strip, signal);
  view.strip.addEventListener("keydown", (event) => strip.press(event));
  screen.addEventListener("click", ({ target }) => {
    const { does, zoom } = target.closest("[data-does], [data-zoom]")?.dataset ?? {};
    if (does) strip.act(does);
    if (zoom) strip.zoom(Number(zoom));
  });
}

class Strip {
  /** The chosen trains are kept by their times, which stay when a run is extended. */
  #chosen = null;
  #drawnFrom = null;
  #zoom = 0;

  constructor(screen, view, editing) {
    Object.assign(this, { screen, view, editing, status: screen.querySelector("[data-status]") });
    this.advice = this.status.textContent;
  }

  redraw() {
    const source = document.querySelector("#strip-rows script").textContent;
    if (source === this.#drawnFrom) return;
    const hadFocus = this.view.strip.contains(document.activeElement);
    this.#drawnFrom = source;
    this.view.draw(JSON.parse(source));
    this.#show(hadFocus);
    this.view.strip.dispatchEvent(new Event("list:changed", { bubbles: true }));
  }

  get chosen() {
    const row = this.view.rowOf(this.#chosen?.run);
    if (!row) return null;
    const [anchor, cursor] = this.#chosen.times.map((time) => nearestTrain(row, time));
    return { row, anchor, cursor, trains: span(anchor, cursor) };
  }

  choose(row, anchor, cursor = anchor) {
    this.#chosen = { run: row.id, times: [timeOf(row, anchor), timeOf(row, cursor)] };
    if (parameter("run") !== row.id) setParameters({ run: row.id });
    this.#show(true);
  }

  say(text) {
    const { chosen } = this;
    this.status.textContent = text ?? (chosen ? describe(chosen.row, chosen.trains) : this.advice);
  }

  #show(focuses) {
    const { view, chosen } = this;
    for (const marked of view.strip.querySelectorAll(".chosen")) marked.classList.remove("chosen");
    view.strip.querySelector("[tabindex='0']")?.setAttribute("tabindex", -1);
    view.strip.querySelector("[aria-current]")?.removeAttribute("aria-current");
    const selected = view.rowOf(parameter("run"));
    if (selected) view.elementOf(selected).ariaCurrent = "true";
    const row = chosen?.row ?? selected ?? view.rows[0];
    const ticks = row ? view.ticksOf(row) : [];
    for (const train of chosen?.trains ?? []) ticks[train].classList.add("chosen");
    ticks[chosen?.cursor ?? 0]?.setAttribute("tabindex", 0);
    if (focuses && chosen) ticks[chosen.cursor].focus({ preventScroll: true });
    for (const button of this.screen.querySelectorAll("[data-does]")) button.disabled = !chosen;
    for (const button of chosen ? this.screen.querySelectorAll("[data-cancels]") : []) {
      const { does, cancels, restores } = button.dataset;
      button.textContent = runsOn(chosen, does === "day" ? view.dayBit : EVERY_DAY) ? cancels : restores;
    }
    this.say();
  }

  press(event) {
    const { chosen } = this;
    if (!chosen || event.ctrlKey || event.metaKey || event.altKey) return;
    const { row, anchor, cursor } = chosen;
    const along = { ArrowLeft: cursor - 1, ArrowRight: cursor + 1, Home: 0, End: lastTrain(row) }[event.key];
    const across = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (along !== undefined) {
      const train = Math.min(Math.max(along, 0), lastTrain(row));
      this.choose(row, event.shiftKey ? anchor : train, train);
    } else if (across) {
      const shown = this.view.rows.filter((one) => !this.view.elementOf(one).hidden);
      const next = shown[shown.findIndex(({ id }) => id === row.id) + across] ?? row;
      this.choose(next, nearestTrain(next, timeOf(row, cursor)));
    } else if (KEYS[event.key]) this.act(KEYS[event.key]);
    else return;
    event.preventDefault();
    document.activeElement.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  act(deed) {
    const { chosen, editing } = this;
    if (!chosen || !editing) return;
    const { row, trains } = chosen;
    const range = { first: clockOf(row, trains[0]), last: clockOf(row, trains.at(-1)) };
    const toggle = (days, only) => editing.apply(runsOn(chosen, days) ? "cancel_trains" : "restore_trains", { run: row.id, ...range, ...only });
    if (deed === "day") toggle(this.view.dayBit, { days: [this.screen.dataset.day] });
    if (deed === "week") toggle(EVERY_DAY);
    if (deed === "days") this.#open("days", row, range, row.trains[trains[0]] || row.days);
    if (deed === "extra") this.#open("extra", row, { at: "" }, row.days);
    if (deed === "span") this.#open("span", row, { first: clockOf(row, 0), last: clockOf(row, lastTrain(row)), every: row.every / 60 || "" });
  }

  #open(name, row, values, days) {
    const dialog = document.getElementById(`${name}-dialog`);
    const form = dialog.querySelector("form");
    form.dataset.with = JSON.stringify({ run: row.id });
    for (const [field, value] of Object.entries(values)) form.elements[field].value = value;
    for (const box of form.querySelectorAll("[name=days]")) box.checked = Boolean(days & (1 << WEEKDAYS.indexOf(box.value)));
    dialog.showModal();
    this.editing.openForm(form);
  }

  zoom(steps) {
    const { strip } = this.view;
    const middle = (strip.scrollLeft + strip.clientWidth / 2) / strip.scrollWidth;
    this.#zoom = Math.min(Math.max(this.#zoom + steps, 0), 6);
    strip.style.setProperty("--zoom", ZOOM_STEP ** this.#zoom);
    strip.scrollLeft = middle * strip.scrollWidth - strip.clientWidth / 2;
  }
}

const runsOn = ({ row, trains }, days) => trains.some((train) => row.trains[train] & days);
const nearestTrain = (row, time) => Math.min(Math.max(Math.round((time - row.first) / (row.every || Infinity)), 0), lastTrain(row));
