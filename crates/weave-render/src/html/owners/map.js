// The map: a tile for each file, within a frame for each directory.

/** @import { Box, Tile } from "./layout.js" */
/** @import { Part } from "./tree.js" */
import { isDark } from "../shared/theme.js";
import { fitText, prepare } from "./canvas.js";
import { inkOn } from "./colors.js";
import { squarify } from "./layout.js";
import { withOnlyChildren } from "./tree.js";

/** The room for a directory's name, and the least size of a directory that gets it. */
const [HEADING, HEADED_WIDTH, HEADED_HEIGHT] = [19, 64, 56];

/** A directory smaller than this is one tile. */
const LEAST_SPLIT = 12;

export class TreeMap {
  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    /** @type {Tile[]} Each directory comes before what it holds. */
    this.tiles = [];
  }

  /**
   * @param {Part} directory
   * @param {(part: Part) => string} colorOf
   */
  draw(directory, colorOf) {
    const { pen, width, height, ink, faint, fontFamily } = prepare(this.canvas);
    this.tiles = [];
    /** @type {(parts: Part[], box: Box, depth: number) => void} */
    const fill = (parts, box, depth) => {
      for (const tile of squarify(parts, box)) {
        this.tiles.push(tile);
        const { part, name } = withOnlyChildren(tile.part);
        const least = Math.min(tile.width, tile.height);
        const isSplit = part.children.length > 0 && least >= LEAST_SPLIT;
        const isFramed = isSplit && least > 40;
        const gap = isFramed ? 2 : Math.min(isSplit ? 1 : 0.6, least / 8);
        const [x, y] = [tile.x + gap, tile.y + gap];
        const [width, height] = [tile.width - 2 * gap, tile.height - 2 * gap];
        pen.beginPath();
        pen.roundRect(
          x,
          y,
          Math.max(width, 0),
          Math.max(height, 0),
          Math.min(isSplit ? 6 : 3, least / 6),
        );
        if (isSplit) {
          // Frames are translucent, so each level is a shade deeper than the one around it.
          pen.fillStyle = isDark() ? "#8fa9ff14" : "#2b3a670e";
          pen.fill();
          const isHeaded = depth < 3 && width >= HEADED_WIDTH && height >= HEADED_HEIGHT;
          pen.font = `${depth === 0 ? "600 12px" : "500 11px"} ${fontFamily}`;
          pen.fillStyle = depth === 0 ? ink : faint;
          if (isHeaded) fitText(pen, `${name}/`, x + 6, y + 10.5, width - 10);
          const rim = isFramed ? 2 : 0;
          const top = isHeaded ? HEADING : rim;
          const inside = {
            x: x + rim,
            y: y + top,
            width: width - 2 * rim,
            height: height - top - rim,
          };
          fill(part.children, inside, depth + 1);
          continue;
        }
        const color = (pen.fillStyle = colorOf(part));
        pen.fill();
        if (width < 38 || height < 18) continue;
        pen.font = `500 11px ${fontFamily}`;
        pen.fillStyle = inkOn(color);
        fitText(pen, name, x + 5, y + 10, width - 9);
      }
    };
    fill(directory.children, { x: 0, y: 0, width, height }, 0);
  }

  /**
   * The innermost tile at a point.
   * @param {number} x
   * @param {number} y
   */
  at(x, y) {
    return this.tiles.findLast(
      (tile) => x >= tile.x && x < tile.x + tile.width && y >= tile.y && y < tile.y + tile.height,
    );
  }
}
