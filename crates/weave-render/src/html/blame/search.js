// Finding text in all versions at once.
//
// Neighbours in the weave need never have stood together. So a match that reaches the end of a run
// goes on, for each version, in the next run that this version has. A set of versions is the bits
// of one integer.

/** @import { Weave } from "./weave.js" */

/**
 * @typedef {object} Match
 * @property {[start: number, end: number][]} parts One for each run that it lies in.
 * @property {bigint} versions Those that have it.
 */

/** @param {number} version */
export function only(version) {
  return 1n << BigInt(version);
}

/** @param {bigint} versions At least one. */
export function newestOf(versions) {
  return versions.toString(2).length - 1;
}

export class Search {
  /** @type {bigint[]} Each version with its descendants. */
  #since = [];
  /** @type {(bigint | undefined)[]} The versions that have each run, once that is known. */
  #holders;
  /** @type {string | undefined} */
  #lowerText;

  /** @param {Weave} weave */
  constructor(weave) {
    this.weave = weave;
    this.#holders = Array.from({ length: weave.runCount }, () => undefined);
    for (let version = 0; version <= weave.newest; version++) this.#since.push(only(version));
    for (let version = weave.newest; version > 0; version--) {
      for (const parent of weave.versions[version].parents)
        this.#since[parent] |= this.#since[version];
    }
  }

  /**
   * Every place where some version has `query`, in order. Case matters only if it has a capital.
   * @param {string} query Not empty.
   */
  find(query) {
    const { weave } = this;
    const ignoresCase = query === query.toLowerCase();
    const text = ignoresCase ? (this.#lowerText ??= lowerInPlace(weave.text)) : weave.text;
    if (ignoresCase) query = lowerInPlace(query);
    /** @type {Match[]} */
    const matches = [];

    /** @type {(match: Match, run: number, start: number, rest: string) => void} */
    const extend = ({ parts, versions }, run, start, rest) => {
      const end = Math.min(start + rest.length, weave.starts[run + 1]);
      if (!rest.startsWith(text.slice(start, end))) return;
      parts = [...parts, [start, end]];
      rest = rest.slice(end - start);
      if (!rest) matches.push({ parts, versions });
      for (let next = run + 1; rest && versions && next < weave.runCount; next++) {
        const both = versions & this.#holdersOf(next);
        if (!both) continue;
        versions ^= both;
        extend({ parts, versions: both }, next, weave.starts[next], rest);
      }
    };
    for (let at = -1, run = 0; (at = text.indexOf(query[0], at + 1)) >= 0;) {
      while (weave.starts[run + 1] <= at) run++;
      extend({ parts: [], versions: this.#holdersOf(run) }, run, at, query);
    }
    return matches.filter(({ versions }) => versions);
  }

  /** @param {number} run */
  #holdersOf(run) {
    const { inserters, removers, firstRemovers } = this.weave;
    return (this.#holders[run] ??= removers
      .slice(firstRemovers[run], firstRemovers[run + 1])
      .reduce((holders, remover) => holders & ~this.#since[remover], this.#since[inserters[run]]));
  }
}

/**
 * Lower case in which each character keeps its position, and does not depend on its neighbours.
 * @param {string} text
 */
function lowerInPlace(text) {
  return text.replaceAll("İ", "i").toLowerCase().replaceAll("ς", "σ");
}
