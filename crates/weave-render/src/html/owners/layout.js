// Cutting a rectangle into tiles, and getting a canvas ready.

/** @typedef {{x: number, y: number, width: number, height: number}} Box */

/**
 * Gives each part an area in step with its size. Parts are laid in strips along the shorter side,
 * and a strip grows for as long as that makes its worst tile squarer.
 * @param {Part[]} parts The largest first.
 * @param {Box} box
 * @returns {(Box & {part: Part})[]}
 */
function squarify(parts, { x, y, width, height }) {
  const scale = (width * height) / parts.reduce((sum, part) => sum + part.size, 0);
  const tiles = [];
  for (let start = 0, end = 0; start < parts.length; start = end) {
    const side = Math.max(Math.min(width, height), 1e-6);
    let [area, worst] = [0, Infinity];
    for (; end < parts.length; end++) {
      const [largest, smallest] = [parts[start].size * scale, parts[end].size * scale];
      const square = ((area + smallest) / side) ** 2;
      const ratio = Math.max(largest / square, square / smallest);
      if (ratio > worst) break;
      [area, worst] = [area + smallest, ratio];
    }
    const [depth, isUpright] = [area / side, width >= height];
    let along = 0;
    for (const part of parts.slice(start, end)) {
      const length = (part.size * scale) / depth;
      tiles.push(
        isUpright
          ? { part, x, y: y + along, width: depth, height: length }
          : { part, x: x + along, y, width: length, height: depth },
      );
      along += length;
    }
    if (isUpright) [x, width] = [x + depth, width - depth];
    else [y, height] = [y + depth, height - depth];
  }
  return tiles;
}

/**
 * Clears a canvas, and makes its units those of the page.
 * @param {HTMLCanvasElement} canvas
 */
function prepare(canvas) {
  const { width, height } = canvas.getBoundingClientRect();
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const pen = canvas.getContext("2d");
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
function fitText(pen, text, x, y, width) {
  let shown = legible(text, 80);
  for (let len = shown.length - 1; pen.measureText(shown).width > width; len--) {
    if (len < 5) return;
    shown = `${shown.slice(0, len)}…`;
  }
  pen.fillText(shown, x, y);
}
