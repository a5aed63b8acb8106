// scenarios/diagram_tools.html: the chosen run and train, and the list of clashes.
import { formatClock } from "../lib/clock.js";
import { html } from "../lib/dom.js";
import { find } from "../lib/find.js";
import { gettext, ngettext } from "../lib/language.js";
import { required } from "../lib/required.js";
import { platformAt } from "./trains.js";

/** @import { Choice, Clash, Clashes, DraftRun, Station, Train, View } from "./types.js" */

const MOST_LISTED = 40;
/** @param {number} count */
const counted = (count) => ngettext("{count} clash", "{count} clashes", count);

/** @type {(select: HTMLSelectElement, options: string[][], value: string | number | null) => void} */
function setOptions(select, options, value) {
  const key = JSON.stringify(options);
  if (select.dataset.options !== key)
    select.replaceChildren(...options.map(([own, label]) => html("option", { value: own }, label)));
  select.dataset.options = key;
  select.value = String(value ?? "");
  if (select.selectedIndex < 0) select.selectedIndex = 0;
}

/** @type {(form: HTMLFormElement, runs: Map<string, DraftRun>, choice: Choice) => void} */
export function showChoice(form, runs, { run, repetition }) {
  const chosen = run === null ? undefined : runs.get(run);
  const names = [...runs.keys()].sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  const trains = (chosen?.trains ?? []).map(([number, start]) => [
    String(number),
    gettext("the {time}", { time: formatClock(start / 60) }),
  ]);
  setOptions(find("select[name=run]", form), [["", gettext("None")], ...names.map((name) => [name, name])], run);
  setOptions(
    find("select[name=repetition]", form),
    trains.length === 1 ? [["", trains[0][1]]] : [["", gettext("All")], ...trains],
    repetition,
  );
  find("fieldset[name=moves]", form).disabled = !chosen;
  find("[name=pin]", form).textContent = chosen?.pinned ? gettext("Unpin") : gettext("Pin");
}

/**
 * The platforms of the chosen train along the corridor, or all that the trains of the chosen run take.
 * @type {(side: HTMLElement, trains: Train[], stations: Station[], choice: Choice) => void}
 */
export function showPlatforms(side, trains, stations, { run, repetition }) {
  /** @type {Map<number, Set<string>>} By the station's position. */
  const taken = new Map();
  for (const train of trains.filter((one) => one.run === run && one.repetition === (repetition ?? one.repetition)))
    for (const [index, { position }] of train.points.entries()) {
      const platform = platformAt(train, index);
      if (platform) taken.set(position, (taken.get(position) ?? new Set()).add(platform));
    }
  const rows = [...taken].map(([position, platforms]) => {
    const name = stations.find((station) => station.position === position)?.name ?? "";
    return html("li", {}, `${name}: `, html("strong", {}, [...platforms].join(", ")));
  });
  const list = find("ul[data-platforms]", side);
  list.replaceChildren(...rows);
  required(list.parentElement).hidden = !rows.length;
}

/**
 * Lists the clashes, those in sight first.
 * @type {(side: HTMLElement, clashes: Clashes, view: View, onChoice: (clash: Clash) => void) => void}
 */
export function showClashes(side, { marks, count, onOtherDays }, [start, end], onChoice) {
  const heading = find("[data-clash-count]", side);
  const clashes = count ? counted(count) : gettext("No clashes");
  const text = onOtherDays ? gettext("{clashes}; {others} on other days", { clashes, others: onOtherDays }) : clashes;
  if (heading.textContent !== text) heading.textContent = text;
  heading.className = count || onOtherDays ? "bad" : "good";
  /** @param {Clash} clash */
  const isAway = ({ minute, place }) => !place || minute < start || minute > end;
  const items = marks
    .toSorted((a, b) => Number(isAway(a)) - Number(isAway(b)))
    .slice(0, MOST_LISTED)
    .map((mark) => {
      const button = html("button", { type: "button" }, mark.message);
      button.addEventListener("click", () => onChoice(mark));
      return html("li", {}, button);
    });
  if (count > items.length)
    items.push(html("li", { class: "muted small" }, gettext("And {others} more.", { others: count - items.length })));
  find("[data-clashes]", side).replaceChildren(...items);
}
