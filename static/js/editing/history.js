// What can be undone and redone. The lists belong to the browser's tab, and so last from screen to screen.
import { gettext } from "../lib/language.js";

/** @import { Accepted, Direction, Step } from "./types.js" */

const MOST_STEPS = 100;

export class EditHistory {
  #storage;
  #key;

  /**
   * @param {Pick<Storage, "getItem" | "setItem">} storage
   * @param {string} key Differs from scenario to scenario.
   */
  constructor(storage, key) {
    this.#storage = storage;
    this.#key = key;
  }

  /** @param {Direction} direction */
  next(direction) {
    return this.#read()[direction].at(-1);
  }

  /** @param {Accepted} answer */
  record({ revision, changed, summary }) {
    if (!changed.length) return;
    const step = { revision, title: summary[0]?.title ?? gettext("the last change"), lines: summary[0]?.lines };
    this.#write({ undo: [...this.#read().undo, step].slice(-MOST_STEPS), redo: [] });
  }

  /**
   * Moves the next step to the other list.
   * @param {Direction} direction
   * @param {number} revision The one that taking the step has made.
   */
  taken(direction, revision) {
    const lists = this.#read();
    const step = lists[direction].pop();
    if (step) lists[direction === "undo" ? "redo" : "undo"].push({ ...step, revision });
    this.#write(lists);
  }

  /** @param {Direction} direction */
  skip(direction) {
    const lists = this.#read();
    lists[direction].pop();
    this.#write(lists);
  }

  /** @returns {Record<Direction, Step[]>} */
  #read() {
    return JSON.parse(this.#storage.getItem(this.#key) ?? "null") ?? { undo: [], redo: [] };
  }

  /** @param {Record<Direction, Step[]>} lists */
  #write(lists) {
    this.#storage.setItem(this.#key, JSON.stringify(lists));
  }
}
