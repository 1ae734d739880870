// The chart: a band for each year, as thick as what is left of that year's code.

/** @import { Colors } from "./colors.js" */
/** @import { Data } from "./tree.js" */
import { timestamp } from "../shared/format.js";
import { prepare } from "./canvas.js";

/** @typedef {{sample: number, band: number}} Spot A day of the chart, and one of its bands. */

/** At most this many days are drawn, evenly spaced. */
const SAMPLES = 400;
const DAY_MS = 86_400_000;
const MARGIN = { top: 8, right: 1, bottom: 20, left: 40 };
const COMPACT = new Intl.NumberFormat("en", { notation: "compact" });

export class Chart {
  /** The plot's far edges, as last drawn. */
  #edges = { right: 0, bottom: 0 };

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Data["years"]} years
   */
  constructor(canvas, years) {
    this.canvas = canvas;
    const events = years.flatMap(([, changes]) =>
      changes.flatMap((day, at) => (at % 2 ? [] : [[day, changes[at + 1]]])),
    );
    events.sort((a, b) => a[0] - b[0]);
    // A stray commit with a clock that was decades behind must not squeeze the rest.
    const ever = events.reduce((sum, [, gained]) => sum + Math.max(gained, 0), 0);
    let total = 0;
    const first = (events.find(([, gained]) => (total += gained) > ever / 5000)?.[0] ?? 0) - 1;
    const span = (events.at(-1)?.[0] ?? 0) - first;
    const count = Math.max(1, Math.min(span, SAMPLES));
    this.days = Array.from(
      { length: count + 1 },
      (_, at) => first + Math.round((span * at) / count),
    );
    const below = this.days.map(() => 0);
    this.bands = years.map(([year, changes]) => {
      let [at, tokens] = [0, 0];
      let peak = 0;
      const sizes = this.days.map((day) => {
        for (; changes[at] <= day; at += 2) peak = Math.max(peak, (tokens += changes[at + 1]));
        return tokens;
      });
      return {
        year,
        sizes,
        peak,
        left: tokens,
        tops: sizes.map((size, sample) => (below[sample] += size)),
      };
    });
    this.bands = this.bands.filter((band) => band.peak > 0);
    this.most = Math.max(...below, 1);
  }

  /** @param {number} day */
  x(day) {
    const [first, last] = [this.days[0], this.days[this.days.length - 1]];
    return MARGIN.left + ((day - first) / (last - first)) * (this.#edges.right - MARGIN.left);
  }

  /** @param {number} tokens */
  y(tokens) {
    return this.#edges.bottom - (tokens / this.most) * (this.#edges.bottom - MARGIN.top);
  }

  /**
   * @param {Colors} colors
   * @param {Spot | undefined} cursor
   */
  draw(colors, cursor) {
    const { pen, width, height, ink, faint, rule, paper, fontFamily } = prepare(this.canvas);
    const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
    this.#edges = { right, bottom };
    const [x, y] = [this.x.bind(this), this.y.bind(this)];
    const [first, last] = [this.days[0], this.days[this.days.length - 1]];
    pen.font = `11px ${fontFamily}`;

    pen.textAlign = "right";
    for (let tokens = 0, step = roundStep(this.most / 4); tokens <= this.most; tokens += step) {
      pen.fillStyle = rule;
      pen.fillRect(MARGIN.left, Math.round(y(tokens)), right - MARGIN.left, 1);
      pen.fillStyle = faint;
      pen.fillText(COMPACT.format(tokens), MARGIN.left - 8, y(tokens));
    }
    pen.textAlign = "center";
    for (const [day, label] of dateTicks(first, last, (right - MARGIN.left) / 60)) {
      const half = pen.measureText(label).width / 2;
      pen.fillText(label, Math.min(x(day), width - half), bottom + 12);
    }

    // Each band is filled down to the axis, so the older ones cover its lower part.
    for (const [index, { year, tops }] of [...this.bands.entries()].reverse()) {
      pen.beginPath();
      tops.forEach((tokens, sample) => pen.lineTo(x(this.days[sample]), y(tokens)));
      [pen.strokeStyle, pen.lineWidth] = [paper, 1.2];
      pen.stroke();
      pen.lineTo(right, bottom);
      pen.lineTo(MARGIN.left, bottom);
      pen.fillStyle = colors.ofYear(year, cursor && cursor.band !== index ? 0.55 : 1);
      pen.fill();
    }

    pen.fillStyle = ink;
    if (cursor) pen.fillRect(x(this.days[cursor.sample]) - 0.5, MARGIN.top, 1, bottom - MARGIN.top);
  }

  /**
   * The day and the band nearest to a point.
   * @param {number} x
   * @param {number} y
   */
  at(x, y) {
    const [last, right] = [this.days.length - 1, this.#edges.right];
    if (this.bands.length === 0) return undefined;
    const sample = Math.min(
      Math.round((Math.max(x - MARGIN.left, 0) / (right - MARGIN.left)) * last),
      last,
    );
    const hit = this.bands.findIndex(({ tops }) => this.y(tops[sample]) <= y);
    const band = hit >= 0 ? hit : this.bands.findLastIndex(({ sizes }) => sizes[sample] > 0);
    return { sample, band: Math.max(band, 0) };
  }
}

/**
 * The least of 1, 2, 5, 10, 20 and so on that reaches `least`.
 * @param {number} least
 */
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(Math.max(least, 1)));
  return power * ([1, 2, 5].find((factor) => power * factor >= least) ?? 10);
}

/** @param {number} day */
export function dateOf(day) {
  return timestamp({ seconds: day * 86_400 + 1, zone: 0 }).slice(0, 10);
}

/**
 * Up to about `room` labelled days: first days of years, or of months, or else the two ends.
 * @param {number} first
 * @param {number} last
 * @param {number} room
 * @returns {[number, string][]}
 */
function dateTicks(first, last, room) {
  const months = (last - first) / 30.4 / Math.max(room, 1);
  const step = [1, 2, 3, 6].find((step) => step >= months) ?? 12 * roundStep(months / 12);
  const start = new Date(first * DAY_MS).getUTCFullYear() * 12;
  /** @type {[number, string][]} */
  const ticks = [];
  for (let month = start - (start % step); ; month += step) {
    const day = Date.UTC(Math.floor(month / 12), month % 12) / DAY_MS;
    if (!(day <= last)) break;
    if (day >= first) ticks.push([day, dateOf(day).slice(0, step < 12 ? 7 : 4)]);
  }
  return ticks.length > 1 ? ticks : [first, last].map((day) => [day, dateOf(day)]);
}
