// Dragging in the network graphic: a box to another place, or a new line from one box to another.
import { apply, drawnRevision } from "../editing/client.js";
import { formInDialog, openFilled, stationLabel } from "../editing/dialogs.js";
import { parameter } from "../lib/address.js";
import { setAttributes, svg } from "../lib/dom.js";
import { dragging } from "../lib/dragging.js";
import { closest, fieldNamed, find } from "../lib/find.js";
import { NUDGES } from "../lib/viewport.js";
import { boxesIn, middleOf } from "./boxes.js";

/** @import { Point } from "../lib/geometry.js" */
/** @import { StationBox } from "./boxes.js" */

/** The distance between two lines at a box. */
const PITCH = 28;
const SNAP_PIXELS = 12;

/**
 * In line with a box that is nearly so, since lines then run straight.
 * @type {(wished: Point, boxes: StationBox[], reach: number) => Point}
 */
function aligned(wished, boxes, reach) {
  /** @param {"x" | "y"} axis */
  function along(axis) {
    /** @param {number} value */
    const off = (value) => Math.abs(value - wished[axis]);
    const [nearest] = boxes.map((box) => box[axis]).sort((a, b) => off(a) - off(b));
    return off(nearest) <= reach ? nearest : Math.round(wished[axis]);
  }
  return { x: along("x"), y: along("y") };
}

/**
 * @param {HTMLElement} section
 * @param {import("../lib/viewport.js").Viewport} viewport
 */
export default function begin(section, viewport) {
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
    /** @param {PointerEvent} event */
    function aim(event) {
      const { x, y } = viewport.spot(event);
      return aligned({ x: box.x + x - start.x, y: box.y + y - start.y }, others, SNAP_PIXELS * viewport.unit);
    }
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

  /** @type {(from: string, to?: string, spot?: Point) => void} */
  function proposeLine(from, to, spot) {
    const unsaved = boxesIn(picture).filter((box) => !box.isSaved);
    const places = JSON.stringify(Object.fromEntries(unsaved.map(({ node, x, y }) => [node, [x, y]])));
    const ends = { origin: stationLabel(from), destination: to ? stationLabel(to) : "" };
    openFilled("new", spot && !to ? { ...ends, places, ...spot } : ends);
    // Two boxes cannot be mistyped, so they may be joined if no track leads from one to the other.
    if (to) find("input[name=new_track]", formInDialog("new")).checked = true;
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
        // On open ground, the other end is typed: a new station, or one that is out of sight or has no box.
        if (event) proposeLine(from.node, aim(event)?.node, aligned(viewport.spot(event), boxesIn(picture), PITCH * 2));
      },
    });
  }

  // What a gesture put into the dialog holds for that one time.
  section.addEventListener(
    "close",
    () =>
      formInDialog("new")
        .querySelectorAll("[type=hidden]")
        .forEach((field) => field.removeAttribute("value")),
    true,
  );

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
