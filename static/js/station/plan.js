// Drags the tracks of a track plan up and down, and its lines also to the other end.
import { apply, drawnRevision } from "../editing/client.js";
import { dragging } from "../lib/dragging.js";
import { closest, dataOf } from "../lib/find.js";
import { required } from "../lib/required.js";

/** @param {SVGGElement} element */
const heightOf = (element) => Number(dataOf(element, "y"));

/**
 * By how many places an element moves among its like, if it is let go at this height.
 * @type {(like: SVGGElement[], element: SVGGElement, y: number) => number}
 */
function placesMoved(like, element, y) {
  const heights = like.map(heightOf).sort((a, b) => a - b);
  const nearest = heights.toSorted((a, b) => Math.abs(a - y) - Math.abs(b - y))[0];
  return heights.indexOf(nearest) - heights.indexOf(heightOf(element));
}

/** @param {SVGSVGElement} plan */
export default function mount(plan) {
  /** @param {PointerEvent} event */
  const spotOf = ({ clientX, clientY }) =>
    new DOMPoint(clientX, clientY).matrixTransform(required(plan.getScreenCTM()).inverse());

  plan.addEventListener("pointerdown", (down) => {
    const [handle, element] = [closest(down.target, "g[data-handle]"), closest(down.target, "g[data-y]")];
    if (!handle || !element) return;
    const [start, revision, station] = [spotOf(down), drawnRevision(), dataOf(plan, "station")];
    const { section, platform } = element.dataset;

    /** @param {DOMPoint} spot */
    async function drop({ x, y }) {
      const dragged = required(element);
      const end = section && (x < plan.viewBox.baseVal.width / 2 ? "left" : "right");
      if (end !== dragged.dataset.end) return apply("change_approach", { station, section, end }, { revision });
      const like = [...plan.querySelectorAll("g[data-y]")].filter((other) => other.dataset.end === end);
      const by = placesMoved(like, dragged, heightOf(dragged) + y - start.y);
      if (!by) return null;
      return section
        ? apply("change_approach", { station, section, by }, { revision })
        : apply("move_platform", { station, platform, by }, { revision });
    }

    dragging(down, {
      onMove(event) {
        const { x, y } = spotOf(event);
        handle.setAttribute("transform", `translate(${section ? x - start.x : 0} ${y - start.y})`);
      },
      async onEnd(event) {
        if (event) await drop(spotOf(event));
        handle.removeAttribute("transform");
      },
    });
  });
}
