// scenarios/diagram_tools.html: the chosen run and train, and the list of clashes.
import { formatClock } from "../lib/clock.js";
import { html } from "../lib/dom.js";

const MOST_LISTED = 40;
const counted = (count) => `${count} clash${count === 1 ? "" : "es"}`;

function setOptions(select, options, value) {
  const key = JSON.stringify(options);
  if (select.dataset.options !== key) select.replaceChildren(...options.map(([own, label]) => html("option", { value: own }, label)));
  select.dataset.options = key;
  select.value = value ?? "";
  if (select.selectedIndex < 0) select.selectedIndex = 0;
}

export function showChoice(form, runs, { run, repetition }) {
  const chosen = runs.get(run);
  const names = [...runs.keys()].sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  const trains = (chosen?.trains ?? []).map(([number, start]) => [number, `the ${formatClock(start / 60)}`]);
  setOptions(form.elements.run, [["", "None"], ...names.map((name) => [name, name])], run);
  setOptions(form.elements.repetition, trains.length === 1 ? [["", trains[0][1]]] : [["", "All"], ...trains], repetition);
  form.elements.moves.disabled = !chosen;
  form.elements.pin.textContent = chosen?.pinned ? "Unpin" : "Pin";
}

/** Those in sight come first. A click hands its clash to `onChoice`. */
export function showClashes(side, { marks, count, onOtherDays }, [start, end], onChoice) {
  const heading = side.querySelector("[data-clash-count]");
  const text = (count ? counted(count) : "No clashes") + (onOtherDays ? `; ${onOtherDays} on other days` : "");
  if (heading.textContent !== text) heading.textContent = text;
  heading.className = count || onOtherDays ? "bad" : "good";
  const isAway = ({ minute, place }) => !place || minute < start || minute > end;
  const items = marks.toSorted((a, b) => isAway(a) - isAway(b)).slice(0, MOST_LISTED).map((mark) => {
    const button = html("button", { type: "button" }, mark.message);
    button.addEventListener("click", () => onChoice(mark));
    return html("li", {}, button);
  });
  if (count > items.length) items.push(html("li", { class: "muted small" }, `And ${count - items.length} more.`));
  side.querySelector("[data-clashes]").replaceChildren(...items);
}
