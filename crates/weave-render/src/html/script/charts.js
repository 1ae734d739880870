// The two charts: the history behind the slider, and the file beside the listing.

/** The least width of a bar, in pixels. Where versions are more than fit, they share bars. */
const BAR_PITCH = 4;

/** The most rows that the overview samples. */
const MAX_BANDS = 200;

const [NEUTRAL, REMOVED] = ["#8891a5", "#e5596d"];

/** @param {number} hue */
function solid(hue) {
  return `oklch(0.72 0.14 ${hue})`;
}

/** A canvas that is drawn in CSS pixels. */
class Surface {
  /** Setting the pen's colour parses it, which costs more than filling does. */
  #color = "";

  /** @param {string} id */
  constructor(id) {
    const canvas = /** @type {HTMLCanvasElement} */ (byId(id));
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

/** Bars of what each version added, upwards, and removed. Those outside the ancestry are grey. */
class Timeline {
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
    const times = versions.slice(0, newest + 1).map(timestamp).sort();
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

/** The whole file as a strip of colour, with this version's changes marked beside it. */
class Overview {
  surface = new Surface("map");

  /** @param {Listing} listing */
  draw({ view, palette }) {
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
