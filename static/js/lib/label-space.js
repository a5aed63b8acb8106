/** @import { Box, Point } from "./geometry.js" */

const CELL = 2;

/** Where a label may stand round its mark, the best first. */
export const SIDES = [
  [0, -1],
  [0, 1],
  [1, 0],
  [-1, 0],
  [1, -1],
  [-1, 1],
  [1, 1],
  [-1, -1],
];

/** Which pixels of a picture are taken, so that labels can keep clear of each other and of lines. */
export class LabelSpace {
  /**
   * @param {number} width
   * @param {number} height
   */
  constructor(width, height) {
    this.columns = Math.max(Math.floor(width / CELL), 0);
    this.rows = Math.max(Math.floor(height / CELL), 0);
    this.labels = new Uint8Array(this.columns * this.rows);
    this.lines = new Uint8Array(this.columns * this.rows);
  }

  /**
   * @param {Point} a
   * @param {Point} b
   */
  addLine(a, b) {
    const steps = Math.ceil(Math.hypot(b.x - a.x, b.y - a.y) / CELL);
    for (let step = 0; step < steps; step++) {
      const cell = this.#cell(a.x + ((b.x - a.x) * step) / steps, a.y + ((b.y - a.y) * step) / steps);
      if (cell >= 0) this.lines[cell] = 1;
    }
  }

  /**
   * Reserves a box centred on (x, y), if it is within the picture and touches no label.
   * @param {Box & { angle?: number }} box
   * @param {number} crossed The share of the box that lines may cover.
   */
  claim({ x, y, width, height, angle = 0 }, crossed = 0) {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const step = CELL / Math.SQRT2; // Fine enough to meet every cell at any angle.
    const cells = [];
    let allowance = (crossed * width * height) / step ** 2;
    for (let u = -width / 2; u < width / 2 + step; u += step) {
      for (let v = -height / 2; v < height / 2 + step; v += step) {
        const cell = this.#cell(x + u * cos - v * sin, y + u * sin + v * cos);
        if (cell < 0 || this.labels[cell] || (allowance -= this.lines[cell]) < 0) return false;
        cells.push(cell);
      }
    }
    for (const cell of cells) this.labels[cell] = 1;
    return true;
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  #cell(x, y) {
    const column = Math.floor(x / CELL);
    const row = Math.floor(y / CELL);
    return column < 0 || row < 0 || column >= this.columns || row >= this.rows ? -1 : row * this.columns + column;
  }
}
