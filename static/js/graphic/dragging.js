// Dragging in the network graphic: a box to another place, or a new line from one box to another.
import { apply, drawnRevision } from "../editing/client.js";
import { formInDialog, openFilled, stationLabel } from "../editing/dialogs.js";
import { parameter } from "../lib/address.js";
import { setAttributes, svg } from "../lib/dom.js";
import { dragging } from "../lib/dragging.js";
import { closest, fieldNamed } from "../lib/find.js";
import { NUDGES } from "../lib/viewport.js";
import { boxesIn, middleOf } from "./boxes.js";

/** @import { Point } from "../lib/geometry.js" */
/** @import { StationBox } from "./boxes.js" */

/** The distance between two lines at a box. */
const PITCH = 28;
const SNAP_PIXELS = 12;

/**
 * @param {HTMLElement} _section
 * @param {import("../lib/viewport.js").Viewport} viewport
 */
export default function begin(_section, viewport) {
  const { picture } = viewport;
  /** @param {string | null | undefined} node */
  const boxOf = (node) => boxesIn(picture).find((box) => box.node === node);

  /**
   * Boxes that stand where the graphic put them are saved too, or they would move away.
   * @type {(node: string, to: (box: StationBox) => Point, revision: number) => Promise<unknown>}
   */
  function place(node, to, revision) {
    viewport.show(viewport.view ?? viewport.whole);
    const places = () =>
      boxesIn(picture)
        .filter((box) => box.node === node || !box.isSaved)
        .map((box) => [box.node, box.node === node ? [to(box).x, to(box).y] : [box.x, box.y]]);
    return apply("place_boxes", () => ({ places: Object.fromEntries(places()) }), { revision });
  }

  /** @type {(down: PointerEvent, box: StationBox) => void} */
  function moveBox(down, box) {
    const [start, revision] = [viewport.spot(down), drawnRevision()];
    const others = boxesIn(picture).filter(({ node }) => node !== box.node);
    const sketch = svg("rect", { class: "sketch", width: box.width, height: box.height, rx: 3 });
    /** In line with another box, where lines run straight. @type {(event: PointerEvent, axis: "x" | "y") => number} */
    function snapped(event, axis) {
      const wished = box[axis] + viewport.spot(event)[axis] - start[axis];
      const [nearest] = others.map((other) => other[axis]).sort((a, b) => Math.abs(a - wished) - Math.abs(b - wished));
      return Math.abs(nearest - wished) <= SNAP_PIXELS * viewport.unit ? nearest : Math.round(wished);
    }
    /** @param {PointerEvent} event */
    const aim = (event) => ({ x: snapped(event, "x"), y: snapped(event, "y") });
    dragging(down, {
      onMove(event) {
        setAttributes(sketch, aim(event));
        picture.append(sketch);
      },
      async onEnd(event) {
        const to = event && aim(event);
        if (to) await place(box.node, () => to, revision);
        sketch.remove();
      },
    });
  }

  /** @type {(from: string, to?: string) => void} */
  function proposeLine(from, to) {
    openFilled("new", { origin: stationLabel(from), destination: to ? stationLabel(to) : "" });
    fieldNamed(formInDialog("new"), to ? "line" : "destination").focus();
  }

  /** @type {(down: PointerEvent, from: StationBox) => void} */
  function drawLine(down, from) {
    const start = middleOf(from);
    const sketch = svg("line", { class: "sketch", x1: start.x, y1: start.y });
    /** @param {PointerEvent} event */
    function aim(event) {
      const { x, y } = viewport.spot(event);
      /** @param {StationBox} box */
      const holds = (box) =>
        Math.abs(middleOf(box).x - x) <= (box.width + PITCH) / 2 &&
        Math.abs(middleOf(box).y - y) <= (box.height + PITCH) / 2;
      return boxesIn(picture).find((box) => box.node !== from.node && holds(box));
    }
    /** @param {StationBox} [aimed] */
    const mark = (aimed) =>
      boxesIn(picture).map(({ node, element }) => element.classList.toggle("aimed-at", node === aimed?.node));
    dragging(down, {
      onMove(event) {
        const to = aim(event);
        const { x, y } = to ? middleOf(to) : viewport.spot(event);
        setAttributes(sketch, { x2: x, y2: y });
        picture.append(sketch);
        mark(to);
      },
      onEnd(event) {
        sketch.remove();
        mark();
        // The other end may be out of sight, or have no box: then it is typed.
        if (event) proposeLine(from.node, aim(event)?.node);
      },
    });
  }

  picture.addEventListener(
    "pointerdown",
    (down) => {
      const box = boxOf(closest(down.target, "[data-node]")?.dataset.node);
      if (!box) return;
      down.preventDefault();
      picture.focus();
      (down.shiftKey || closest(down.target, ".handle") ? drawLine : moveBox)(down, box);
    },
    { capture: true },
  );

  picture.addEventListener(
    "click",
    (event) => {
      const node = closest(event.target, ".handle")?.closest("[data-node]")?.dataset.node;
      if (!node) return;
      event.preventDefault();
      proposeLine(node);
    },
    { capture: true },
  );

  picture.addEventListener(
    "keydown",
    (event) => {
      const [box, nudge] = [boxOf(parameter("station")), event.shiftKey && NUDGES[event.key]];
      if (!box || !nudge) return;
      event.preventDefault();
      place(box.node, ({ x, y }) => ({ x: x + nudge[0] * PITCH, y: y + nudge[1] * PITCH }), drawnRevision());
    },
    { capture: true },
  );
}
