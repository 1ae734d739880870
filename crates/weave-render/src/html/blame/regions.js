// Strings and comments that span lines. The weave's tags come from a lexer that sees one line at a
// time, so it takes their inner lines for code. Where they lie depends on the version.

/** @import { View } from "./view.js" */
/** @import { Delimiters, Weave } from "./weave.js" */
import { LIVE } from "./view.js";
import { countUpTo } from "./weave.js";

/** A tag that has no colour. */
const PLAIN_TAG = "W";

export class Regions {
  /** @type {{position: number, run: number}[]} Where some version may have a delimiter. */
  #marks = [];
  /** @type {number[]} Where each stretch of the weave ends. */
  #ends = [];
  /** @type {(string | undefined)[]} The tag of each stretch that overrules the lexer's. */
  #tags = [];
  /** @type {View | undefined} */
  #view;
  /** The first mark that has not been looked at in this version. */
  #next = 0;

  /**
   * @param {Weave} weave
   * @param {Delimiters[]} delimiters
   */
  constructor(weave, delimiters) {
    this.delimiters = delimiters;
    const { text, starts } = weave;
    const positions = new Set(/** @type {number[]} */ ([]));
    for (const word of new Set(delimiters.flatMap(([opener, closer]) => [opener, closer]))) {
      for (let at = -1; (at = text.indexOf(word[0], at + 1)) >= 0;) {
        const runEnd = starts[weave.runAt(at) + 1];
        if (!word.startsWith(text.slice(at, Math.min(at + word.length, runEnd)))) continue;
        if (!opensShortComment(text.slice(at, runEnd), delimiters)) positions.add(at);
      }
    }
    for (const position of Uint32Array.from(positions).sort())
      this.#marks.push({ position, run: weave.runAt(position) });
  }

  /**
   * Turns to another version.
   * @param {View} view
   */
  show(view) {
    [this.#view, this.#ends, this.#tags, this.#next] = [view, [], [], 0];
  }

  /**
   * Finds the regions that open up to `limit`. One that never closes is taken for a mistake of ours.
   * @param {View} view
   * @param {number} limit
   */
  #scan(view, limit) {
    const { text } = view.weave;
    /** @type {Delimiters | undefined} */
    let open;
    let [start, done] = [0, 0];
    for (; this.#next < this.#marks.length; this.#next++) {
      const { position, run } = this.#marks[this.#next];
      if (!open && position > limit && position >= done) return;
      if (position < done || view.states[run] !== LIVE) continue;
      if (!open) {
        open = this.delimiters.find((each) => opensAt(view, run, position, each));
        if (open) [start, done] = [position, endOfWord(view, run, position, open[0])];
        continue;
      }
      const end = endOfWord(view, run, position, open[1]);
      const isEscaped =
        open[0] === open[1] && text[position - 1] === "\\" && text[position - 2] !== "\\";
      if (end < 0 || isEscaped) continue;
      if (text.indexOf("\n", start) < end) {
        // The lexer took the closer for an opener, so the rest of its line is wrong too.
        const lineEnd = Math.max(end, text.indexOf("\n", end));
        if (this.#ends.length > 0) this.#ends.push(Math.min(this.#ends.pop() ?? 0, start));
        this.#ends.push(start, end, open[0] === open[1] ? lineEnd : end);
        this.#tags.push(undefined, open[2], PLAIN_TAG);
      }
      [open, done] = [undefined, end];
    }
  }

  /**
   * The tag that holds from `position` to `end`, if the lexer's does not.
   * @param {number} position
   * @param {number} limit The end of what the caller asks about.
   */
  at(position, limit) {
    if (this.#view) this.#scan(this.#view, limit);
    const index = countUpTo(this.#ends, position);
    return { tag: this.#tags.at(index), end: this.#ends.at(index) ?? Infinity };
  }
}

/**
 * Whether a comment opens and closes on the first line of `text`. Most do, and need no region.
 * @param {string} text
 * @param {Delimiters[]} delimiters
 */
function opensShortComment(text, delimiters) {
  return delimiters.some(([opener, closer]) => {
    const end =
      opener !== closer && text.startsWith(opener) ? text.indexOf(closer, opener.length) : -1;
    return end >= 0 && text.lastIndexOf("\n", end) < 0;
  });
}

/**
 * Where `word` ends, if the version has it at a position in `run`, and else -1.
 * @param {View} view
 * @param {number} run
 * @param {number} position
 * @param {string} word
 */
function endOfWord({ weave, states }, run, position, word) {
  for (let at = 0; at < word.length; at++) {
    if (position === weave.starts[run + 1]) {
      run = states.indexOf(LIVE, run + 1);
      if (run < 0) return -1;
      position = weave.starts[run];
    }
    if (weave.text[position++] !== word[at]) return -1;
  }
  return position;
}

/**
 * Whether the lexer began a string or a comment with this opener, and was not in one already.
 * @param {View} view
 * @param {number} run
 * @param {number} position
 * @param {Delimiters} delimiters
 */
function opensAt(view, run, position, [opener, , tag]) {
  const { text, tags, starts } = view.weave;
  if (tags[position] !== tag.charCodeAt(0) || endOfWord(view, run, position, opener) < 0)
    return false;
  let at = position;
  do {
    if (at === starts[run]) {
      run = run > 0 ? view.states.lastIndexOf(LIVE, run - 1) : -1;
      if (run < 0) return true;
      at = starts[run + 1];
    }
    at--;
  } while (text[at] === " " || text[at] === "\t");
  return text[at] === "\n" || tags[at] !== tags[position];
}
