// The day selector's year: which dates differ from their usual weekday, and how. A click goes to that date.
import { dataOf, find } from "../lib/find.js";
import { gettext, ngettext } from "../lib/language.js";
import { countsAs, weekdayName } from "./dates.js";
import { YearGrid, dateAt } from "./year-grid.js";

/** @import { Year } from "./types.js" */

/**
 * 0 for a usual day, and up to 3 by the share of the trains that differ.
 * @param {Year["dates"][0]} figures
 */
export function degreeOfDifference([, trains, added, missing, closures]) {
  const share = (added + missing) / Math.max(trains + missing, 1);
  if (share > 0.2) return 3;
  return share > 0.05 || closures ? 2 : Number(share > 0);
}

/** @type {(figures: Year["dates"][0], weekday: string) => string} */
export function comparedWithUsual([, trains, added, missing, closures], weekday) {
  const differences = [
    added && ngettext("{count} train added", "{count} trains added", added),
    missing && ngettext("{count} train left out", "{count} trains left out", missing),
    closures && ngettext("{count} closure different", "{count} closures different", closures),
  ].filter(Boolean);
  const facts = { trains: ngettext("{count} train", "{count} trains", trains), weekday };
  if (!differences.length) return gettext("{trains}, as on a usual {weekday}.", facts);
  return gettext("{trains}. Against a usual {weekday}: {differences}.", {
    ...facts,
    differences: differences.join(", "),
  });
}

/** @param {HTMLElement} menu */
function draw(menu) {
  /** @type {Year} */
  const year = JSON.parse(dataOf(menu, "year"));
  const [grid, today] = [new YearGrid(year.calendar), dataOf(menu, "day")];
  const buttons = [...grid.buttons.values()];
  buttons.forEach((button, index) => (button.dataset.differs = String(degreeOfDifference(year.dates[index]))));
  grid.buttons.get(today)?.setAttribute("aria-current", "date");
  grid.setTabStop(today);

  function tell(date = today) {
    const index = grid.dates.indexOf(date);
    const figures = year.dates[index];
    buttons.forEach((button, other) => button.classList.toggle("alike", year.dates[other][0] === figures[0]));
    const weekday = weekdayName(countsAs(year.calendar, date));
    find("[role=status]", menu).textContent = `${buttons[index].ariaLabel}: ${comparedWithUsual(figures, weekday)}`;
  }

  grid.element.addEventListener("pointerover", ({ target }) => dateAt(target) && tell(dateAt(target)));
  grid.element.addEventListener("focusin", ({ target }) => tell(dateAt(target)));
  grid.element.addEventListener("pointerleave", () => tell());
  grid.element.addEventListener("click", ({ target }) => {
    const date = dateAt(target);
    if (!date) return;
    const address = new URL(dataOf(menu, "page"), location.href);
    address.search = location.search;
    address.searchParams.set("day", date);
    location.assign(address);
  });
  find("[data-grid]", menu).replaceChildren(grid.element);
  grid.buttons.get(today)?.scrollIntoView({ block: "nearest" });
  tell();
}

/** @param {HTMLElement} menu */
export default function mount(menu) {
  if (menu.hasAttribute("open")) draw(menu);
  else menu.addEventListener("toggle", () => draw(menu), { once: true });
}
