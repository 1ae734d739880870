// Drawing on a canvas in the page's units, colours and type.

import { legible } from "../shared/format.js";

/**
 * Clears a canvas, and makes its units those of the page.
 * @param {HTMLCanvasElement} canvas
 */
export function prepare(canvas) {
  const { width, height } = canvas.getBoundingClientRect();
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.textBaseline = "middle";
  // A variable of the theme has a value only once it is used.
  const color = (/** @type {string} */ name) => {
    canvas.style.color = `var(--${name})`;
    return getComputedStyle(canvas).color;
  };
  const [ink, faint, rule, paper] = ["ink", "faint", "rule", "paper"].map(color);
  const { fontFamily } = getComputedStyle(canvas);
  return { pen, width, height, ink, faint, rule, paper, fontFamily };
}

/**
 * Writes `text`, cut short to fit `width`. Too small a piece of it is left out.
 * @param {CanvasRenderingContext2D} pen
 * @param {string} text
 * @param {number} x
 * @param {number} y
 * @param {number} width
 */
export function fitText(pen, text, x, y, width) {
  let shown = legible(text, 80);
  for (let len = shown.length - 1; pen.measureText(shown).width > width; len--) {
    if (len < 5) return;
    shown = `${shown.slice(0, len)}…`;
  }
  pen.fillText(shown, x, y);
}
