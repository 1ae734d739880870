// The weave: every character that the file ever had, in runs.
//
// A *position* is an index in that text. A version is its index in `Data.versions`, where parents
// come before their children and the blamed version is the `newest`. After it come the versions
// of other files that text was copied from.

/**
 * @typedef {object} Data
 * @property {string} path
 * @property {number} newest
 * @property {Commit[]} versions
 * @property {{name: string, email: string}[]} people
 * @property {string} text A byte that is not UTF-8 is the lone surrogate U+DC00 plus its value.
 * @property {number[]} runs For each: length, inserter, author, a count, and that many removers.
 * @property {string} tags Pairs of a tag's letter and a length, which cover the text.
 * @property {number[]} credits The version credited with each line of the blamed version.
 * @property {Delimiters[]} delimiters
 *
 * @typedef {[opener: string, closer: string, tag: string]} Delimiters Of what can span lines.
 *
 * @typedef {object} Commit
 * @property {string} name
 * @property {number} person
 * @property {number} seconds
 * @property {number} zone Minutes east of UTC.
 * @property {string} message The whole of it.
 * @property {number[]} parents
 * @property {string} [path] Left out where a version of this file has the page's path.
 */

export const NOBODY = -1;

/** Git takes no shorter start of an id either. */
const LEAST_DIGITS = 4;

/**
 * Whether a version's name is an id, which can be shortened, and not a label for people.
 * @param {string} name
 */
export function isId(name) {
  return /^[0-9a-f]{16,}$/.test(name);
}

/**
 * How many of the ascending `values` are at most `limit`.
 * @param {ArrayLike<number>} values
 * @param {number} limit
 */
export function countUpTo(values, limit) {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class Weave {
  /** @param {Data} data */
  constructor({ path, newest, versions, people, text, runs, tags, credits }) {
    this.path = path;
    this.versions = versions;
    this.people = people;
    this.text = text;
    this.newest = newest;

    /** @type {number[]} The position of each line feed. */
    this.breaks = [];
    for (let at = -1; (at = text.indexOf("\n", at + 1)) >= 0;) this.breaks.push(at);

    /** @type {number[]} */
    this.inserters = [];
    /** @type {number[]} Who first wrote each run. For a copy, that is not its inserter. */
    this.authors = [];
    /** @type {number[]} The removers of all runs, ascending within each. */
    this.removers = [];
    // Where each run starts in `text`, `removers` and `breaks`, and then where the last one ends.
    this.starts = [0];
    this.firstRemovers = [0];
    this.firstBreaks = [0];
    for (let at = 0, end = 0; at < runs.length;) {
      end += runs[at++];
      this.inserters.push(runs[at++]);
      this.authors.push(runs[at++]);
      for (let left = runs[at++]; left > 0; left--) this.removers.push(runs[at++]);
      this.starts.push(end);
      this.firstRemovers.push(this.removers.length);
      this.firstBreaks.push(countUpTo(this.breaks, end - 1));
    }
    this.runCount = this.inserters.length;

    /** The letter of the tag at each position. */
    this.tags = new Uint8Array(text.length);
    let tagged = 0;
    for (const [pair] of tags.matchAll(/\D\d+/g)) {
      this.tags.fill(pair.charCodeAt(0), tagged, (tagged += Number(pair.slice(1))));
    }

    /** @type {Map<number, number>} The blame's credits, by the position at which the line ends. */
    this.credits = new Map();
    const ends = this.breaks.filter((at) => this.survives(this.runAt(at))).map((at) => at + 1);
    credits.forEach((version, line) => this.credits.set(ends[line] ?? text.length, version));
  }

  /**
   * One flag for each version, set for `version` and its ancestors.
   * @param {number} version
   */
  scope(version) {
    const scope = new Uint8Array(this.versions.length);
    if (version !== NOBODY) scope[version] = 1;
    for (let at = version; at >= 0; at--) {
      if (scope[at]) for (const parent of this.versions[at].parents) scope[parent] = 1;
    }
    return scope;
  }

  /**
   * The first version in `scope` that removed `run`.
   * @param {number} run
   * @param {Uint8Array} scope
   */
  remover(run, scope) {
    for (let at = this.firstRemovers[run]; at < this.firstRemovers[run + 1]; at++) {
      if (scope[this.removers[at]]) return this.removers[at];
    }
    return NOBODY;
  }

  /**
   * Whether the newest version has `run`.
   * @param {number} run
   */
  survives(run) {
    return this.firstRemovers[run] === this.firstRemovers[run + 1];
  }

  /**
   * The version before `version`, if it has one. Of a merge's parents, one that has `run` is best.
   * @param {number} version
   * @param {number} run
   * @returns {number | undefined}
   */
  before(version, run) {
    const { parents } = this.versions[version];
    const holder = parents.find((parent) => {
      const scope = this.scope(parent);
      return scope[this.inserters[run]] && this.remover(run, scope) === NOBODY;
    });
    return holder ?? parents.at(0);
  }

  /**
   * The one version of this file that has a name, or whose id starts so.
   * @param {string} name
   */
  named(name) {
    const names = this.versions.slice(0, this.newest + 1).map((commit) => commit.name);
    if (names.includes(name)) return names.indexOf(name);
    const fits = (/** @type {string} */ id) => isId(id) && id.startsWith(name.toLowerCase());
    const first = name.length < LEAST_DIGITS ? -1 : names.findIndex(fits);
    return first >= 0 && first === names.findLastIndex(fits) ? first : undefined;
  }

  /** @param {number} position */
  runAt(position) {
    return countUpTo(this.starts, position) - 1;
  }

  /** @param {number} run */
  runLength(run) {
    return this.starts[run + 1] - this.starts[run];
  }
}
