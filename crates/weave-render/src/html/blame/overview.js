// The whole file as a strip of colour, with this version's changes marked beside it.

/** @import { Listing } from "./listing.js" */
import { byId } from "../shared/dom.js";
import { ROW_HEIGHT } from "./listing.js";
import { NEUTRAL, REMOVED, Surface, solid } from "./surface.js";
import { LIVE } from "./view.js";

/** The most rows that the overview samples. */
const MAX_BANDS = 200;

export class Overview {
  surface = new Surface("map");

  /** @param {Listing} listing */
  draw({ view, style: { palette } }) {
    const { surface } = this;
    const { weave, rowCount } = view;
    const bands = Math.min(rowCount, MAX_BANDS);
    const pitch = Math.min(ROW_HEIGHT, surface.height / bands);
    surface.clear();
    for (let band = 0; band < bands; band++) {
      const pieces = view.rowPieces(Math.floor(((band + 0.5) * rowCount) / bands));
      const { run } = pieces.reduce((a, b) => (b.end - b.start > a.end - a.start ? b : a));
      const color = view.states[run] === LIVE ? solid(palette.hue(weave.authors[run])) : REMOVED;
      surface.fill(color, 0.7, [9, band * pitch, surface.width - 5, (band + 1) * pitch]);
    }
    const rowPitch = (bands * pitch) / rowCount;
    for (let run = 0, drawn = -1; run < weave.runCount; run++) {
      if (!view.changed[run]) continue;
      const top = view.rowsBefore[run] * rowPitch;
      const bottom = Math.max(top + 3, view.rowsBefore[run + 1] * rowPitch);
      if (bottom < drawn + 1) continue;
      surface.fill(NEUTRAL, 1, [4, top, 7, bottom]);
      drawn = bottom;
    }
  }

  /**
   * Frames the part of the file that is in view.
   * @param {Listing} listing
   */
  frame({ view, top, height }) {
    const whole = Math.max(height, view.rowCount * ROW_HEIGHT);
    const frame = byId("window");
    frame.hidden = whole === height;
    frame.style.top = `${(top / whole) * 100}%`;
    frame.style.height = `${(height / whole) * 100}%`;
  }
}
