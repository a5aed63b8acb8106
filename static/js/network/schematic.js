// Draws the network, and names as many stations as there is room for, junctions first.
import { setAttributes, svg } from "../lib/dom.js";
import { distanceToSegment } from "../lib/geometry.js";
import { LabelSpace, SIDES } from "../lib/label-space.js";
import { required } from "../lib/required.js";
import { textWidth } from "../lib/text.js";
import { Viewport } from "../lib/viewport.js";

/** @import { Point } from "../lib/geometry.js" */
/** @import { Drawing, DrawnSection, DrawnStation, Section, Station } from "./types.js" */

const PARALLEL_GAP = 9;
const REACH = 11;

export class Schematic {
  /** @type {Map<string, DrawnStation>} */
  nodes = new Map();
  /** @type {DrawnSection[]} */
  sections = [];

  /**
   * @param {SVGSVGElement} picture
   * @param {Iterable<HTMLElement>} buttons
   * @param {AbortSignal} signal
   */
  constructor(picture, buttons, signal) {
    this.picture = picture;
    this.sketch = svg("line", { class: "sketch", display: "none" });
    const [extent, onDraw] = [() => this.#extent(), () => this.place()];
    this.viewport = new Viewport(picture, { extent, margin: 70, buttons, onDraw, signal });
  }

  /** @param {Drawing} drawing */
  show({ nodes, sections }) {
    const before = this.nodes;
    this.nodes = new Map(nodes.map((node) => [node.id, { ...node, degree: 0, ...marksOf(node) }]));
    const parallel = Map.groupBy(sections, ({ a, b }) => JSON.stringify([a, b].sort()));
    this.sections = [...parallel.values()].flatMap((group) =>
      group.map((section, index) => {
        const ends = [section.a, section.b].sort().map((id) => required(this.nodes.get(id)));
        for (const end of ends) end.degree += 1;
        return { ...section, ends, offset: (index - (group.length - 1) / 2) * PARALLEL_GAP, mark: trackOf(section) };
      }),
    );
    this.picture.replaceChildren(...[...this.sections, ...this.nodes.values()].map(({ mark }) => mark), this.sketch);
    const isLost = before.size && nodes.some((node) => !before.has(node.id) && !this.viewport.inSight(node));
    this.viewport.show(isLost ? null : this.viewport.view);
  }

  /** From now on the picture stays put, however the network grows. */
  hold() {
    this.viewport.view ??= this.viewport.whole;
  }

  /**
   * @param {string} kind
   * @param {string | null} id
   */
  choose(kind, id) {
    for (const node of this.nodes.values()) node.mark.classList.toggle("chosen", kind === "nodes" && node.id === id);
    for (const section of this.sections)
      section.mark.classList.toggle("chosen", kind === "sections" && section.id === id);
  }

  /**
   * Whether a straight line between two stations would cover a section.
   * @param {Point} a
   * @param {Point} b
   */
  hasTrackAlong(a, b) {
    return this.sections.some(({ ends }) =>
      ends.every((end) => distanceToSegment(end, a, b) / this.viewport.unit < PARALLEL_GAP),
    );
  }

  /** @param {MouseEvent} event */
  nodeAt(event) {
    const spot = this.viewport.spot(event);
    /** @param {Point} node */
    const away = (node) => Math.hypot(node.x - spot.x, node.y - spot.y) / this.viewport.unit;
    return [...this.nodes.values()]
      .filter((node) => away(node) < REACH)
      .sort((a, b) => away(a) - away(b))
      .at(0);
  }

  /** @param {Event} event */
  sectionAt({ target }) {
    return this.sections.find(({ mark }) => target instanceof Node && mark.contains(target));
  }

  /**
   * Shows a section in the making; without arguments, none.
   * @param {Point} [from]
   * @param {Point} [to]
   */
  propose(from, to) {
    this.sketch.setAttribute("display", from ? "inline" : "none");
    if (from && to) setAttributes(this.sketch, { x1: from.x, y1: from.y, x2: to.x, y2: to.y });
  }

  place() {
    const { viewport } = this;
    const room = new LabelSpace(viewport.width, viewport.height);
    for (const {
      ends: [a, b],
      offset,
      mark,
    } of this.sections) {
      const share = (offset * viewport.unit) / (Math.hypot(b.x - a.x, b.y - a.y) || 1);
      const [dx, dy] = [(a.y - b.y) * share, (b.x - a.x) * share];
      for (const line of mark.children) setAttributes(line, { x1: a.x + dx, y1: a.y + dy, x2: b.x + dx, y2: b.y + dy });
      if (viewport.inSight(a) || viewport.inSight(b)) room.addLine(viewport.pixel(a), viewport.pixel(b));
    }
    const nodes = [...this.nodes.values()].sort(
      (a, b) => Number(a.degree === 2) - Number(b.degree === 2) || b.degree - a.degree,
    );
    this.picture.classList.toggle("crowded", nodes.filter((node) => viewport.inSight(node)).length > 120);
    for (const node of nodes) {
      setAttributes(node.dot, { cx: node.x, cy: node.y });
      room.claim({ ...viewport.pixel(node), width: 5, height: 5 }, 1);
    }
    for (const node of nodes) {
      const [at, length] = [viewport.pixel(node), textWidth(node.name, "11px")];
      /** @param {number[]} side */
      const box = ([dx, dy]) => ({ x: at.x + dx * (length / 2 + 9), y: at.y + dy * 15, width: length, height: 11 });
      const side = SIDES.find((candidate) => room.claim(box(candidate), 0.01));
      node.label.style.display = side ? "" : "none";
      if (side)
        setAttributes(node.label, {
          x: viewport.left + box(side).x * viewport.unit,
          y: viewport.top + box(side).y * viewport.unit,
        });
    }
  }

  #extent() {
    const nodes = [...this.nodes.values()];
    const [xs, ys] = [nodes.map(({ x }) => x), nodes.map(({ y }) => y)];
    if (!xs.length) return { x: 0, y: 0, width: 0, height: 0 };
    const [x, y] = [Math.min(...xs), Math.min(...ys)];
    return { x, y, width: Math.max(...xs) - x, height: Math.max(...ys) - y };
  }
}

/** @param {Station} station */
function marksOf({ name, passing }) {
  const [dot, label] = [svg("circle"), svg("text", {}, name)];
  return { dot, label, mark: svg("g", { class: passing ? "node" : "node halt" }, svg("title", {}, name), dot, label) };
}

/** @param {Section} section */
function trackOf({ tracks, closed }) {
  const parts = ["reach", "rail", ...(tracks === 2 ? ["between"] : [])].map((part) => svg("line", { class: part }));
  return svg("g", { class: `section${tracks === 2 ? " double" : ""}${closed ? " closed" : ""}` }, ...parts);
}
