// Keeps the map's labels from covering each other.

/** @import { Point } from "./view.js" */

const LETTER_PX = 8;
const LINE_PX = 15;

/** The labels of one frame. The first to ask for a spot gets it. */
export class Labels {
  /** @type {{ x: number, y: number, width: number }[]} */
  #taken = [];

  /**
   * @param {SVGElement} label
   * @param {Point | null} at Where its baseline starts. Null hides it.
   */
  put(label, at) {
    const width = (label.textContent ?? "").length * LETTER_PX;
    const free = at !== null && this.#isFree(at, width);
    label.classList.toggle("unseen", !free);
    if (!free) return;
    this.#taken.push({ ...at, width });
    label.setAttribute("x", at.x.toFixed(1));
    label.setAttribute("y", at.y.toFixed(1));
  }

  /**
   * @param {Point} at
   * @param {number} width
   */
  #isFree({ x, y }, width) {
    return this.#taken.every(
      (other) =>
        Math.abs(other.y - y) > LINE_PX || x > other.x + other.width || x + width < other.x,
    );
  }
}
