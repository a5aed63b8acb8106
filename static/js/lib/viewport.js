// Pans and zooms an SVG by its viewBox: drag, wheel, arrow keys, plus, minus and 0, or buttons with data-key.
import { onResize } from "./dom.js";
import { dragging } from "./dragging.js";
import { dataOf } from "./find.js";
import { clamp } from "./geometry.js";
import { onThemeChange } from "./theme-colors.js";

/** @import { Box, Point } from "./geometry.js" */

/** @typedef {Point & { unit: number }} View The centre, and the length of one pixel in the drawing's units. */
/** @typedef {{ right?: number, down?: number, factor?: number }} Movement */

/** @type {Record<string, [x: number, y: number] | undefined>} With Shift, these keys move what is chosen. */
export const NUDGES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const STEP = 60;
/** @type {Record<string, Movement | undefined>} */
const KEYS = {
  ArrowLeft: { right: -STEP },
  ArrowRight: { right: STEP },
  ArrowUp: { down: -STEP },
  ArrowDown: { down: STEP },
  "+": { factor: 1.5 },
  "=": { factor: 1.5 },
  "-": { factor: 1 / 1.5 },
};

export class Viewport {
  /** @type {View | null} Null shows the whole drawing. */
  view = null;
  // As last drawn: the size in pixels, and the scale and top left corner in the drawing's units.
  width = 0;
  height = 0;
  unit = 1;
  left = 0;
  top = 0;

  /**
   * @param {SVGSVGElement} picture
   * @param {object} options
   * @param {() => Box} options.extent The drawing's box.
   * @param {number} [options.margin] Pixels to leave round the whole drawing.
   * @param {number} [options.leastUnit] Keeps a small drawing from being blown up to fill the picture.
   * @param {Iterable<HTMLElement>} options.buttons
   * @param {() => void} [options.onDraw]
   * @param {AbortSignal} options.signal
   */
  constructor(picture, { extent, margin = 0, leastUnit = 0, buttons, onDraw = () => {}, signal }) {
    this.picture = picture;
    this.extent = extent;
    this.margin = margin;
    this.leastUnit = leastUnit;
    this.onDraw = onDraw;
    picture.addEventListener("wheel", (event) => {
      event.preventDefault();
      const { x, y, width, height } = picture.getBoundingClientRect();
      this.move({ factor: Math.exp(-event.deltaY / 400) }, { x: event.x - x - width / 2, y: event.y - y - height / 2 });
    });
    picture.addEventListener("pointerdown", (down) => down.defaultPrevented || this.#pan(down));
    picture.addEventListener("keydown", (event) => {
      const isOurs = !(event.ctrlKey || event.metaKey || event.defaultPrevented) && this.#press(event.key);
      if (isOurs) event.preventDefault();
    });
    for (const button of buttons) button.addEventListener("click", () => this.#press(dataOf(button, "key")));
    onResize(picture, () => this.draw(), signal);
    onThemeChange(() => this.draw(), signal);
  }

  get whole() {
    const [{ x, y, width, height }, size] = [this.extent(), this.picture.getBoundingClientRect()];
    const unit = Math.max(width / (size.width - 2 * this.margin), height / (size.height - this.margin), this.leastUnit);
    return { x: x + width / 2, y: y + height / 2, unit: unit > 0 ? unit : 1 };
  }

  /** @param {View | null} view */
  show(view) {
    this.view = view;
    this.draw();
  }

  draw() {
    const { width, height } = this.picture.getBoundingClientRect();
    if (!width) return;
    const { x, y, unit } = (!document.documentElement.matches(".printing") && this.view) || this.whole;
    Object.assign(this, { width, height, unit, left: x - (unit * width) / 2, top: y - (unit * height) / 2 });
    this.picture.setAttribute("viewBox", `${this.left} ${this.top} ${unit * width} ${unit * height}`);
    this.picture.style.setProperty("--unit", `${unit}px`);
    this.onDraw();
  }

  /** @param {Point} point */
  pixel({ x, y }) {
    return { x: (x - this.left) / this.unit, y: (y - this.top) / this.unit };
  }

  /**
   * Where in the drawing a pointer event happened.
   * @param {MouseEvent} event
   */
  spot({ clientX, clientY }) {
    const { x, y } = this.picture.getBoundingClientRect();
    return { x: this.left + (clientX - x) * this.unit, y: this.top + (clientY - y) * this.unit };
  }

  /** @param {Point} spot */
  inSight(spot) {
    const { x, y } = this.pixel(spot);
    return x > 0 && y > 0 && x < this.width && y < this.height;
  }

  /**
   * @param {Movement} movement
   * @param {Point} about
   */
  move({ right = 0, down = 0, factor = 1 }, about = { x: 0, y: 0 }) {
    const { whole } = this;
    const old = this.view ?? whole;
    const unit = clamp(old.unit / factor, whole.unit / 80, whole.unit * 4);
    const pull = old.unit - unit;
    this.show({ x: old.x + right * unit + about.x * pull, y: old.y + down * unit + about.y * pull, unit });
  }

  /** @param {string} key */
  #press(key) {
    if (key === "0") this.show(null);
    else if (KEYS[key]) this.move(KEYS[key]);
    return key === "0" || key in KEYS;
  }

  /** @param {PointerEvent} down */
  #pan(down) {
    let last = down;
    dragging(down, {
      onMove: (event) => {
        this.move({ right: last.clientX - event.clientX, down: last.clientY - event.clientY });
        last = event;
      },
    });
  }
}
