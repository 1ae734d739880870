// Cutting a rectangle into tiles.

/** @import { Part } from "./tree.js" */

/** @typedef {{x: number, y: number, width: number, height: number}} Box */
/** @typedef {Box & {part: Part}} Tile */

/**
 * Gives each part an area in step with its size. Parts are laid in strips along the shorter side,
 * and a strip grows for as long as that makes its worst tile squarer.
 * @param {Part[]} parts The largest first.
 * @param {Box} box
 * @returns {Tile[]}
 */
export function squarify(parts, { x, y, width, height }) {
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
