// What the timeline and the overview are drawn on, and with.

import { byIdAs } from "../shared/dom.js";

export const [NEUTRAL, REMOVED] = ["#8891a5", "#e5596d"];

/** @param {number} hue */
export function solid(hue) {
  return `oklch(0.72 0.14 ${hue})`;
}

/** A canvas that is drawn in CSS pixels. */
export class Surface {
  /** Setting the pen's colour parses it, which costs more than filling does. */
  #color = "";

  /** @param {string} id */
  constructor(id) {
    const canvas = byIdAs(id, HTMLCanvasElement);
    this.width = canvas.clientWidth;
    this.height = canvas.clientHeight;
    canvas.width = this.width * devicePixelRatio;
    canvas.height = this.height * devicePixelRatio;
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  }

  /** Clears the columns between two edges. */
  clear(left = 0, right = this.width) {
    const [from, to] = [left, right].map((edge) => Math.round(edge * devicePixelRatio));
    this.pen.clearRect(from, 0, to - from, this.pen.canvas.height);
  }

  /**
   * Fills a rectangle, with its edges on whole device pixels.
   * @param {string} color
   * @param {number} alpha
   * @param {[left: number, top: number, right: number, bottom: number]} edges
   */
  fill(color, alpha, edges) {
    const [left, top, right, bottom] = edges.map((edge) => Math.round(edge * devicePixelRatio));
    if (color !== this.#color) this.pen.fillStyle = this.#color = color;
    this.pen.globalAlpha = alpha;
    this.pen.fillRect(left, top, right - left, bottom - top);
  }
}
