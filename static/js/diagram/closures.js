// Dragging a box in the diagram, to close the sections and the time that it covers.
import { formInDialog, openFilled, stationLabel } from "../editing/dialogs.js";
import { formatClock } from "../lib/clock.js";
import { setAttributes, svg } from "../lib/dom.js";
import { dragging } from "../lib/dragging.js";
import { closest } from "../lib/find.js";
import { clamp } from "../lib/geometry.js";
import { required } from "../lib/required.js";

/** @import { Station } from "./types.js" */

/**
 * The stations of all sections that reach into a span of positions: always two or more.
 * @type {(stations: Station[], low: number, high: number) => Station[]}
 */
export function stationsCovering(stations, low, high) {
  const first = clamp(
    stations.findLastIndex(({ position }) => position <= low),
    0,
    stations.length - 2,
  );
  const last = stations.findIndex(({ position }, index) => index > first && position >= high);
  return stations.slice(first, last < 0 ? undefined : last + 1);
}

/** @type {(down: PointerEvent, diagram: import("./view.js").DiagramView) => void} */
export function dragClosure(down, diagram) {
  const { axes } = diagram;
  const outline = svg("rect", { class: "closing" });

  /** @param {PointerEvent} event */
  function covered(event) {
    const spots = [down, event].map((one) => diagram.spot(one));
    const [low, high] = spots.map((spot) => axes.positionAt(spot)).sort((a, b) => a - b);
    const [start, end] = spots.map((spot) => Math.max(Math.round(axes.minuteAt(spot)), 0)).sort((a, b) => a - b);
    return { stations: stationsCovering(axes.stations, low, high), start, end };
  }

  dragging(down, {
    onMove(event) {
      const { stations, start, end } = covered(event);
      const a = axes.pixel({ ...stations[0], minute: start });
      const b = axes.pixel({ ...stations[stations.length - 1], minute: end });
      setAttributes(outline, {
        x: Math.min(a.x, b.x),
        y: Math.min(a.y, b.y),
        width: Math.abs(a.x - b.x),
        height: Math.abs(a.y - b.y),
      });
      diagram.layer.append(outline);
    },
    onEnd(event) {
      outline.remove();
      if (event) openDialog(covered(event));
    },
  });
}

/** @param {{ stations: Station[], start: number, end: number }} closure */
function openDialog({ stations, start, end }) {
  const form = formInDialog("closure");
  form.dataset.with = JSON.stringify({ through: stations.slice(1, -1).map(({ node }) => node) });
  const [first, last] = [stations[0], stations[stations.length - 1]].map(({ node }) => stationLabel(node));
  openFilled("closure", { first, last, start: formatClock(start), end: formatClock(end) });
  // The way between the ends holds only as long as they are those that were dragged.
  const forgetWay = () => (form.dataset.with = "{}");
  form.oninput = ({ target }) => void (closest(target, "[name=first], [name=last]") && forgetWay());
  required(form.closest("dialog")).onclose = forgetWay;
}
