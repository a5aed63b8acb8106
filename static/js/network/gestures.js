// What a planner does on the schematic. The tables and dialogs do the same by keyboard.
import { apply, drawnRevision } from "../editing/client.js";
import { openFilled, stationLabel } from "../editing/dialogs.js";
import { parameter } from "../lib/address.js";
import { dragging } from "../lib/dragging.js";
import { closest, find } from "../lib/find.js";
import { roundStep } from "../lib/geometry.js";
import { tools } from "../lib/tools.js";
import { NUDGES } from "../lib/viewport.js";

/** @import { DrawnStation } from "./types.js" */

/**
 * @param {HTMLElement} page
 * @param {import("./schematic.js").Schematic} schematic
 * @param {() => void} redraw
 * @param {AbortSignal} signal
 */
export default function begin(page, schematic, redraw, signal) {
  const { picture, viewport } = schematic;
  const tool = tools(page, schematic.sections.length ? "move" : "draw");
  // A grid of round numbers, some ten pixels wide, so that stations line up.
  const gridStep = () => roundStep(8 * viewport.unit);
  /** @param {number} value */
  const onGrid = (value) => Number((Math.round(value / gridStep()) * gridStep()).toPrecision(10));
  /** @param {import("../lib/geometry.js").Point} point */
  const snapped = ({ x, y }) => ({ x: onGrid(x), y: onGrid(y) });
  /** @type {(event: MouseEvent, from?: DrawnStation) => void} */
  const addStation = (event, from) =>
    openFilled("station", { ...snapped(viewport.spot(event)), joined_to: from ? stationLabel(from.id) : "" });

  /** @type {(node: DrawnStation, revision: number) => Promise<void>} */
  async function place(node, revision) {
    const { ok } = await apply("place_station", { id: node.id, x: node.x, y: node.y }, { revision });
    if (!ok) redraw();
  }

  /** @type {(down: PointerEvent, node: DrawnStation) => void} */
  function moveStation(down, node) {
    const revision = drawnRevision();
    dragging(down, {
      onMove(event) {
        Object.assign(node, snapped(viewport.spot(event)));
        schematic.place();
      },
      onEnd: (event) => (event ? place(node, revision) : redraw()),
    });
  }

  /**
   * A second section along existing track is seldom meant, so a dialog asks first.
   * @type {(a: DrawnStation, b: DrawnStation) => unknown}
   */
  function join(a, b) {
    if (!schematic.hasTrackAlong(a, b)) return apply("add_section", { a: a.id, b: b.id, parallel: false });
    openFilled("section", { a: stationLabel(a.id), b: stationLabel(b.id) });
    find("#track-along").hidden = false;
  }

  /** @type {(down: PointerEvent, from: DrawnStation) => void} */
  function drawSection(down, from) {
    dragging(down, {
      onMove: (event) => schematic.propose(from, schematic.nodeAt(event) ?? viewport.spot(event)),
      onEnd(event) {
        schematic.propose();
        const to = event && schematic.nodeAt(event);
        if (to && to !== from) join(from, to);
        else if (event && !to) addStation(event, from);
      },
    });
  }

  picture.addEventListener(
    "pointerdown",
    (down) => {
      const node = tool() !== "tracks" && schematic.nodeAt(down);
      schematic.hold();
      if (!node) return;
      down.preventDefault();
      picture.focus();
      (tool() === "draw" || down.shiftKey ? drawSection : moveStation)(down, node);
    },
    { capture: true },
  );

  picture.addEventListener(
    "click",
    (event) => {
      const [node, section] = [schematic.nodeAt(event), schematic.sectionAt(event)];
      if (tool() === "draw" && !node && !section) addStation(event);
      else if (tool() !== "tracks") return;
      else if (node) apply("change", { kind: "nodes", id: node.id, passing: !node.passing });
      else if (section) apply("change", { kind: "sections", id: section.id, tracks: 3 - section.tracks });
      event.preventDefault();
    },
    { capture: true },
  );

  picture.addEventListener(
    "keydown",
    (event) => {
      const [node, nudge] = [schematic.nodes.get(parameter("chosen") ?? ""), event.shiftKey && NUDGES[event.key]];
      if (!node || !nudge) return;
      event.preventDefault();
      schematic.hold();
      Object.assign(node, snapped({ x: node.x + nudge[0] * gridStep(), y: node.y + nudge[1] * gridStep() }));
      schematic.place();
      place(node, drawnRevision());
    },
    { capture: true },
  );

  // What a gesture put into a dialog holds for that one time.
  page.addEventListener(
    "close",
    ({ target }) => {
      for (const hidden of closest(target, "#station-dialog")?.querySelectorAll("[type=hidden]") ?? [])
        hidden.removeAttribute("value");
      find("#track-along").hidden = true;
    },
    true,
  );

  document.addEventListener(
    "paste",
    (event) => {
      const text = event.clipboardData?.getData("text") ?? "";
      const isRows = /[\t\n]/.test(text.trim()) || !closest(event.target, "input, textarea");
      if (!isRows || document.querySelector("dialog[open]")) return;
      event.preventDefault();
      openFilled("paste", { text });
    },
    { signal },
  );
}
