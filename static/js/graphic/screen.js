// The network graphic: pan and zoom, go to a station, and click a line to select its run.
import { parameter, setParameters } from "../lib/address.js";
import { offerPicture } from "../lib/picture.js";
import { Viewport } from "../lib/viewport.js";

const SMALLEST_LEGIBLE = 2.6;
let lastView; // A better timetable replaces the picture, and should leave the eye where it was.

export default function mount(section, signal) {
  const picture = section.querySelector("svg.graphic");
  const [x, y, width, height] = picture.dataset.whole.split(" ").map(Number);
  const viewport = new Viewport(picture, {
    extent: () => ({ x, y, width, height }),
    leastUnit: 0.75,
    buttons: section.querySelectorAll("[data-key]"),
    onDraw: () => (lastView = viewport.view),
    signal,
  });
  const stations = [...picture.querySelectorAll("[data-station]")];
  const boxes = [...picture.querySelectorAll(".box")].map((box) => box.getBBox());
  function goTo(station) {
    const box = boxes[stations.indexOf(station)];
    // A box may be larger than the screen. Its name, at the bottom left, stays in sight.
    const [across, down] = [Math.min(box.width / 2, picture.clientWidth / 3), Math.min(box.height / 2, picture.clientHeight / 3)];
    viewport.show({ x: box.x + across, y: box.y + box.height - down, unit: 1.3 });
  }
  function select(run) {
    for (const line of picture.querySelectorAll("[data-run]")) line.classList.toggle("selected", line.dataset.run === run);
  }

  // A large network would be a haze, so it opens at its largest station.
  const areas = boxes.map((box) => box.width * box.height);
  if (lastView === undefined && viewport.whole.unit > SMALLEST_LEGIBLE) goTo(stations[areas.indexOf(Math.max(...areas))]);
  else viewport.show(lastView ?? null);
  select(parameter("run"));
  offerPicture(picture.parentElement);
  picture.addEventListener("click", ({ target }) => {
    const run = target.closest("[data-run]")?.dataset.run ?? null;
    if (target.closest("a")) return;
    select(run);
    setParameters({ run });
  });
  const search = section.querySelector("[data-finds]");
  search.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  search.addEventListener("input", () => {
    const found = stations.find(({ dataset }) => dataset.station.toLowerCase().startsWith(search.value.toLowerCase()));
    if (found && search.value) goTo(found);
  });
}
