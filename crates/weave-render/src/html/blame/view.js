// One version, produced from the weave by one scan of its runs.
//
// A *line* is a line of that version. A *row* is a line on the screen, which may hold deleted text.

/** @import { Weave } from "./weave.js" */
import { NOBODY, countUpTo } from "./weave.js";

/**
 * @typedef {"none" | "latest" | "all"} Deleted Which deleted text is shown.
 * @typedef {{run: number, start: number, end: number}} Piece The part of a run that is in a range.
 */

export const [HIDDEN, LIVE, DELETED] = [0, 1, 2];

export class View {
  /**
   * @param {Weave} weave
   * @param {number} version
   * @param {Deleted} deleted
   */
  constructor(weave, version, deleted) {
    const { runCount, inserters, firstBreaks } = weave;
    this.weave = weave;
    this.version = version;
    this.deleted = deleted;
    const scope = (this.scope = weave.scope(version));
    const before = weave.scope(weave.versions[version].parents[0] ?? NOBODY);

    const states = (this.states = new Uint8Array(runCount));
    /** Set for each run that either this version or its first parent has, but not both. */
    this.changed = new Uint8Array(runCount);
    // The line feeds before each run, and then in all.
    const rows = (this.rowsBefore = new Uint32Array(runCount + 1));
    const lines = (this.linesBefore = new Uint32Array(runCount + 1));
    for (let run = 0; run < runCount; run++) {
      if (scope[inserters[run]]) {
        const isLive = weave.remover(run, scope) === NOBODY;
        const wasLive = before[inserters[run]] === 1 && weave.remover(run, before) === NOBODY;
        if (isLive) states[run] = LIVE;
        else if (deleted === "all" || (deleted === "latest" && wasLive)) states[run] = DELETED;
        if (isLive !== wasLive) this.changed[run] = 1;
      }
      const breaks = firstBreaks[run + 1] - firstBreaks[run];
      rows[run + 1] = rows[run] + (states[run] === HIDDEN ? 0 : breaks);
      lines[run + 1] = lines[run] + (states[run] === LIVE ? breaks : 0);
    }

    const unended = (/** @type {number} */ run) =>
      Number(run >= 0 && weave.text[weave.starts[run + 1] - 1] !== "\n");
    this.rowCount = rows[runCount] + unended(states.findLastIndex((state) => state !== HIDDEN));
    this.lineCount = lines[runCount] + unended(states.lastIndexOf(LIVE));
  }

  /** @param {number} line */
  lineEnd(line) {
    return this.#endOf(this.linesBefore, line);
  }

  /** @param {number} row */
  rowEnd(row) {
    return this.#endOf(this.rowsBefore, row);
  }

  /**
   * The position after a line feed, given its index among those that `before` counts.
   * @param {Uint32Array} before
   * @param {number} index
   */
  #endOf(before, index) {
    const { breaks, firstBreaks, runCount, text } = this.weave;
    if (index < 0) return 0;
    if (index >= before[runCount]) return text.length;
    const run = countUpTo(before, index) - 1;
    return breaks[firstBreaks[run] + index - before[run]] + 1;
  }

  /**
   * The row that shows `position`, or that would.
   * @param {number} position
   */
  rowAt(position) {
    const run = this.weave.runAt(position);
    const row = this.rowsBefore[run] + (this.states[run] ? this.#breaksInto(run, position) : 0);
    return Math.max(0, Math.min(row, this.rowCount - 1));
  }

  /** @param {Piece} piece A live one. */
  lineOf({ run, start }) {
    return this.linesBefore[run] + this.#breaksInto(run, start);
  }

  /**
   * @param {number} run
   * @param {number} position
   */
  #breaksInto(run, position) {
    return countUpTo(this.weave.breaks, position - 1) - this.weave.firstBreaks[run];
  }

  /**
   * What is shown between two positions.
   * @param {number} from
   * @param {number} to
   * @returns {Piece[]}
   */
  pieces(from, to) {
    const { starts } = this.weave;
    const pieces = [];
    for (let run = this.weave.runAt(from); starts[run] < to; run++) {
      if (this.states[run] === HIDDEN) continue;
      pieces.push({ run, start: Math.max(from, starts[run]), end: Math.min(to, starts[run + 1]) });
    }
    return pieces;
  }

  /** @param {number} row */
  rowPieces(row) {
    return this.pieces(this.rowEnd(row - 1), this.rowEnd(row));
  }

  /** @param {number} line */
  linePieces(line) {
    const pieces = this.pieces(this.lineEnd(line - 1), this.lineEnd(line));
    return pieces.filter(({ run }) => this.states[run] === LIVE);
  }

  /**
   * The version that last changed a line.
   *
   * For a line that survives, the blame's answer holds back to the version that it names. Otherwise
   * it is the newest version that wrote a token of it, or that is no merge and removed one within.
   * @param {number} line
   */
  credit(line) {
    const { weave, scope } = this;
    const blamed = weave.credits.get(this.lineEnd(line));
    const pieces = this.linePieces(line);
    const survives = pieces.every(({ run }) => weave.survives(run));
    if (blamed !== undefined && (scope[blamed] || blamed > weave.newest) && survives) return blamed;

    let credit = NOBODY;
    for (let run = pieces[0].run; run <= pieces[pieces.length - 1].run; run++) {
      if (!scope[weave.inserters[run]]) continue;
      const remover = weave.remover(run, scope);
      const author = weave.authors[run] > weave.newest ? weave.inserters[run] : weave.authors[run];
      if (remover === NOBODY) credit = Math.max(credit, author);
      else if (weave.versions[remover].parents.length < 2) credit = Math.max(credit, remover);
    }
    return credit;
  }

  /**
   * Where a row's nearest change starts, below it or above it.
   * @param {number} row
   * @param {1 | -1} direction
   */
  nextChange(row, direction) {
    const { runCount, starts } = this.weave;
    for (let run = direction > 0 ? 0 : runCount - 1; run >= 0 && run < runCount; run += direction) {
      if (this.changed[run] && (this.rowAt(starts[run]) - row) * direction > 0) return starts[run];
    }
    return undefined;
  }

  /**
   * This version's own text between two positions.
   * @param {number} from
   * @param {number} to
   */
  text(from, to) {
    const live = this.pieces(from, to).filter(({ run }) => this.states[run] === LIVE);
    return live.map(({ start, end }) => this.weave.text.slice(start, end)).join("");
  }
}
