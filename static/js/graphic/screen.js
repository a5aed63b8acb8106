// The network graphic: pan and zoom, go to a station, and click a line to select its run.
import { parameter, setParameters } from "../lib/address.js";
import { closest, dataOf, find } from "../lib/find.js";
import { offerPicture } from "../lib/picture.js";
import { required } from "../lib/required.js";
import { Viewport } from "../lib/viewport.js";

const SMALLEST_LEGIBLE = 2.6;
/** @type {import("../lib/viewport.js").View | null | undefined} Kept for when a better timetable replaces the picture. */
let lastView;

/**
 * @param {HTMLElement} section
 * @param {AbortSignal} signal
 */
export default function mount(section, signal) {
  const picture = find("svg.graphic", section);
  const [x, y, width, height] = dataOf(picture, "whole").split(" ").map(Number);
  /** @type {Viewport} */
  const viewport = new Viewport(picture, {
    extent: () => ({ x, y, width, height }),
    leastUnit: 0.75,
    buttons: section.querySelectorAll("[data-key]"),
    onDraw: () => (lastView = viewport.view),
    signal,
  });
  const stations = [...picture.querySelectorAll("[data-station]")];
  const boxes = [...picture.querySelectorAll("rect.box")].map((box) => box.getBBox());
  /** @param {HTMLElement} station */
  function goTo(station) {
    const box = boxes[stations.indexOf(station)];
    // A box may be larger than the screen. Its name, at the bottom left, stays in sight.
    const [across, down] = [
      Math.min(box.width / 2, picture.clientWidth / 3),
      Math.min(box.height / 2, picture.clientHeight / 3),
    ];
    viewport.show({ x: box.x + across, y: box.y + box.height - down, unit: 1.3 });
  }
  /** @param {string | null} run */
  function select(run) {
    for (const line of picture.querySelectorAll("[data-run]"))
      line.classList.toggle("selected", line.dataset.run === run);
  }

  // A large network is illegible as a whole, so it opens at its largest station.
  const areas = boxes.map((box) => box.width * box.height);
  if (lastView === undefined && viewport.whole.unit > SMALLEST_LEGIBLE)
    goTo(stations[areas.indexOf(Math.max(...areas))]);
  else viewport.show(lastView ?? null);
  select(parameter("run"));
  offerPicture(required(picture.parentElement));
  picture.addEventListener("click", ({ target }) => {
    const run = closest(target, "[data-run]")?.dataset.run ?? null;
    if (closest(target, "a")) return;
    select(run);
    setParameters({ run });
  });
  const search = find("input[data-finds]", section);
  search.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  search.addEventListener("input", () => {
    const found = stations.find((station) =>
      dataOf(station, "station").toLowerCase().startsWith(search.value.toLowerCase()),
    );
    if (found && search.value) goTo(found);
  });
}
