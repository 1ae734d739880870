// The history behind the slider.

/** @import { Palette } from "./palette.js" */
/** @import { View } from "./view.js" */
/** @import { Weave } from "./weave.js" */
import { byId, element } from "../shared/dom.js";
import { timestamp } from "../shared/format.js";
import { NEUTRAL, Surface, solid } from "./surface.js";

/** The least width of a bar, in pixels. Where versions are more than fit, they share bars. */
const BAR_PITCH = 4;

/** Bars of what each version added, upwards, and removed. Those outside the ancestry are grey. */
export class Timeline {
  surface = new Surface("activity");

  /** @param {Weave} weave */
  constructor(weave) {
    const count = weave.newest + 1;
    const barCount = Math.max(1, Math.min(count, Math.floor(this.surface.width / BAR_PITCH)));
    const barOf = (/** @type {number} */ version) => Math.floor((version * barCount) / count);
    this.bars = Array.from({ length: barCount }, () => ({
      added: 0,
      removed: 0,
      version: 0,
      color: "",
    }));
    for (let version = count - 1; version >= 0; version--)
      this.bars[barOf(version)].version = version;
    for (let run = 0; run < weave.runCount; run++) {
      this.bars[barOf(weave.inserters[run])].added += weave.runLength(run);
      for (let at = weave.firstRemovers[run]; at < weave.firstRemovers[run + 1]; at++) {
        this.bars[barOf(weave.removers[at])].removed += weave.runLength(run);
      }
    }
    // A few huge changes, such as the first version, must not flatten the rest.
    const sizes = this.bars.map(({ added }) => added).sort((a, b) => a - b);
    this.tallest = sizes[Math.floor((barCount - 1) * 0.98)] || 1;

    byId("slider").style.setProperty("--bars", String(count));
    byId("ticks").replaceChildren(...this.#ticks(weave));
  }

  /**
   * @param {View} view
   * @param {Palette} palette
   */
  draw({ scope }, palette) {
    const { surface, bars } = this;
    const [pitch, axis] = [surface.width / bars.length, 33];
    const half = Math.min(pitch * 0.35, 9);
    const scaled = (/** @type {number} */ size) => Math.sqrt(Math.min(1, size / this.tallest));
    bars.forEach((bar, index) => {
      const { added, removed, version } = bar;
      const [left, right] = [(index + 0.5) * pitch - half, (index + 0.5) * pitch + half];
      const [color, alpha] = scope[version] ? [solid(palette.hue(version)), 1] : [NEUTRAL, 0.3];
      if (color === bar.color) return;
      bar.color = color;
      surface.clear(index * pitch, (index + 1) * pitch);
      surface.fill(NEUTRAL, 0.25, [index * pitch, axis, (index + 1) * pitch, axis + 1]);
      surface.fill(color, alpha, [left, axis - 2 - scaled(added) * (axis - 2), right, axis]);
      const depth = scaled(removed) * (surface.height - axis - 1);
      surface.fill(color, alpha * 0.4, [left, axis + 1, right, axis + 1 + depth]);
    });
  }

  /**
   * Labels where the year changes, or a finer unit if the history is short. Branches and bad clocks
   * put dates out of order, so these go by the dates sorted.
   * @param {Weave} weave
   */
  #ticks({ versions, newest }) {
    const times = versions
      .slice(0, newest + 1)
      .map(timestamp)
      .sort();
    const length = [4, 7, 10].find((n) => new Set(times.map((t) => t.slice(0, n))).size > 3) ?? 16;
    const ticks = [];
    for (let index = 0, free = 0, last = ""; index < times.length; index++) {
      const [label, x] = [
        times[index].slice(0, length),
        (index / times.length) * this.surface.width,
      ];
      const room = length * 7 + 24;
      if (label !== last && x >= free && x + room < this.surface.width) {
        const tick = element("span", "", label);
        tick.style.left = `${x}px`;
        ticks.push(tick);
        free = x + room;
      }
      last = label;
    }
    return ticks;
  }
}
