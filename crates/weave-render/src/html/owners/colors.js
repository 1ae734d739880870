// The colours of people and years, which stay the same wherever the map is opened.

/** @import { Part } from "./tree.js" */
import { AUTHOR_HUES, hueOfAge, isDark } from "../shared/theme.js";

export class Colors {
  /**
   * @param {Part} top
   * @param {number[]} years All that the page names, ascending.
   */
  constructor(top, years) {
    this.leaders = top.owners.slice(0, AUTHOR_HUES.length).map(([person]) => person);
    this.oldest = years.at(0) ?? 0;
    this.newest = years.at(-1) ?? 0;
  }

  /**
   * A colour between the page's own, at strength 0, and the full hue. No hue is grey.
   * @param {number | undefined} hue
   */
  tint(hue, strength = 1) {
    const [from, to] = isDark() ? [0.3, 0.72] : [0.95, 0.76];
    const reach = hue === undefined ? 0.6 * strength : strength;
    const chroma = hue === undefined ? 0.015 : 0.01 + 0.125 * strength;
    return `oklch(${(from + (to - from) * reach).toFixed(3)} ${chroma.toFixed(3)} ${hue ?? 265})`;
  }

  /** @param {number} person */
  ofPerson(person, strength = 1) {
    return this.tint(AUTHOR_HUES[this.leaders.indexOf(person)], strength);
  }

  /** @param {number} year */
  ofYear(year, strength = 1) {
    return this.tint(hueOfAge((year - this.oldest) / (this.newest - this.oldest || 1)), strength);
  }
}

/** @param {string} color One of `Colors`. */
export function inkOn(color) {
  return parseFloat(color.slice("oklch(".length)) > 0.58 ? "#11141bd9" : "#f2f4f9e6";
}

/**
 * @param {HTMLElement} target
 * @param {string} color
 */
export function colored(target, color) {
  target.style.setProperty("--color", color);
  return target;
}
