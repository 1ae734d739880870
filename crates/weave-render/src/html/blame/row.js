// One row of the listing, as elements.

/** @import { Palette } from "./palette.js" */
/** @import { Regions } from "./regions.js" */
/** @import { Piece, View } from "./view.js" */
import { element, tinted } from "../shared/dom.js";
import { ODD, counted, standIn } from "../shared/format.js";
import { describe } from "./commit.js";
import { LIVE } from "./view.js";
import { NOBODY } from "./weave.js";

/**
 * @typedef {object} Subject Something that a card can describe: a row, or adjacent tokens.
 * @property {HTMLElement} element
 * @property {number} position Where it starts.
 * @property {number} author
 * @property {number} remover `NOBODY` for live text.
 * @property {number} [line] For a row, the line that it shows.
 *
 * @typedef {object} Style What decides how the rows of a view look.
 * @property {Palette} palette
 * @property {Regions} regions
 * @property {number} limit The most characters to show.
 *
 * @typedef {{node: Text, start: number, end: number}} Shown A text node, and what it stands for.
 */

/** The tags that have a colour. Each is also a class in the style sheet. */
const COLORED_TAGS = "RGLHD";

/**
 * The version in a row's gutter: who last changed its line, or else who removed its text.
 * @param {View} view
 * @param {Piece[]} pieces
 */
export function gutterOf(view, pieces) {
  const live = pieces.find(({ run }) => view.states[run] === LIVE);
  if (!live) {
    const { run } = pieces[pieces.length - 1];
    const remover = view.weave.remover(run, view.scope);
    return { author: view.weave.authors[run], remover, version: remover, startsLine: false };
  }
  const line = view.lineOf(live);
  const author = view.credit(line);
  const startsLine = view.linePieces(line)[0].start === live.start;
  return { author, remover: NOBODY, version: author, line, startsLine };
}

export class Row {
  index = -1;

  /**
   * The row at `index`. Most rows look the same in the next version, so one of `spares` may serve.
   * @param {View} view
   * @param {Style} style
   * @param {number} index
   * @param {Map<string, Row>} spares By their `look`. The one that serves is taken out.
   */
  static at(view, style, index, spares) {
    const pieces = view.rowPieces(index);
    const { author, remover, version, line, startsLine } = gutterOf(view, pieces);
    const parts = pieces.map(({ run, start, end }) => [
      start,
      end,
      view.weave.remover(run, view.scope),
    ]);
    const { tag } = style.regions.at(pieces[0].start, pieces[0].start);
    const look = [version, style.limit, style.palette.byAuthor, tag, parts].join();
    const row = spares.get(look) ?? new Row(view, style, pieces, version, look);
    spares.delete(look);

    Object.assign(row.whole, { author, remover, line });
    const number = line === undefined ? "−" : startsLine ? String(line + 1) : "⋯";
    if (row.number.data !== number) row.number.data = number;
    if (row.index !== index) {
      row.index = index;
      row.element.id = `row-${index}`;
      row.element.ariaRowIndex = String(index + 1);
    }
    const above = index > 0 ? gutterOf(view, view.rowPieces(index - 1)) : undefined;
    const { classList } = row.element;
    classList.toggle("repeat", above?.version === version && above.remover === remover);
    classList.toggle("gone", line === undefined);
    classList.toggle("changed", line !== undefined && pieces.some(({ run }) => view.changed[run]));
    return row;
  }

  /**
   * @param {View} view
   * @param {Style} style
   * @param {Piece[]} pieces
   * @param {number} version The one in the gutter.
   * @param {string} look
   */
  constructor(view, style, pieces, version, look) {
    const { name, date, person, summary, path, isForeign } = describe(view.weave, version);
    this.look = look;
    this.number = new Text();
    const gutter = element(
      "div",
      "gutter",
      element("span", "date", date || name),
      element("span", "person", person),
      element("span", "message", isForeign ? `${path.split("/").pop()}: ${summary}` : summary),
      element("span", "number", this.number),
    );
    gutter.role = "rowheader";
    gutter.dataset.commit = name;
    this.code = element("div", "code");
    this.code.role = "gridcell";
    this.element = element("div", "row", tinted(gutter, style.palette.hue(version)), this.code);
    this.element.role = "row";

    /** @type {Subject} */
    this.whole = { element: gutter, position: pieces[0].start, author: version, remover: NOBODY };
    /** @type {Subject[]} */
    this.spans = [];
    /** @type {Shown[]} */
    this.shown = [];
    this.start = pieces[0].start;
    this.end = pieces[pieces.length - 1].end;
    this.#fill(view, style, pieces);
  }

  /**
   * The position of a point of the document that is in this row.
   * @param {Node} container
   * @param {number} offset
   */
  positionOf(container, offset) {
    const point = new Range();
    point.setStart(container, offset);
    for (const { node, start, end } of this.shown) {
      if (node === container) return Math.min(start + offset, end);
      if (point.comparePoint(node, 0) >= 0) return start;
    }
    return this.end;
  }

  /**
   * The part of the document that shows the text between two positions, if this row has any of it.
   * @param {number} from
   * @param {number} to
   */
  rangeOf(from, to) {
    const parts = this.shown.filter(({ start, end }) => start < to && end > from);
    if (parts.length === 0) return undefined;
    const [first, last, range] = [parts[0], parts[parts.length - 1], new Range()];
    range.setStart(first.node, Math.max(from - first.start, 0));
    range.setEnd(last.node, to < last.end ? to - last.start : last.node.length);
    return range;
  }

  /**
   * @param {View} view
   * @param {Style} style
   * @param {Piece[]} pieces
   */
  #fill({ weave, scope }, { palette, regions, limit }, pieces) {
    const { code } = this;
    const length = pieces.reduce((sum, { start, end }) => sum + end - start, 0);
    const hasLineFeed = weave.text[this.end - 1] === "\n";
    let done = 0;
    for (const piece of pieces) {
      const end = Math.min(piece.end, piece.start + limit - done);
      let { start } = piece;
      if (start === end) break;
      done += end - start;
      const [author, remover] = [weave.authors[piece.run], weave.remover(piece.run, scope)];

      // Indentation has no tint, so that the shape of the code stands out.
      if (this.spans.length === 0 && remover === NOBODY) {
        while (start < end && " \t".includes(weave.text[start])) start++;
        if (start > piece.start) this.#put(code, weave.text.slice(piece.start, start), piece.start);
        if (start === end) continue;
      }
      let span = this.spans.at(-1);
      if (span?.author !== author || span.remover !== remover) {
        const made = element(remover === NOBODY ? "span" : "del", "span");
        span = { element: tinted(made, palette.hue(author)), position: start, author, remover };
        this.spans.push(span);
        code.append(made);
      }
      const lineEnd = hasLineFeed ? end - done + length - 2 : -1;
      for (let to = start; start < end; start = to) {
        const region = regions.at(start, end);
        const last = Math.min(end, region.end);
        while (to < last && (region.tag || weave.tags[to] === weave.tags[start])) to++;
        const tag = region.tag ?? String.fromCharCode(weave.tags[start]);
        const into = COLORED_TAGS.includes(tag)
          ? span.element.appendChild(element("span", tag))
          : span.element;
        this.#putLegibly(into, weave.text.slice(start, to), start, lineEnd);
      }
    }
    if (done < length)
      code.append(element("span", "more", counted(length - done, "more character")));
  }

  /**
   * Appends the text at a position, with a stand-in for each odd character.
   * @param {HTMLElement} parent
   * @param {string} text
   * @param {number} start
   * @param {number} lineEnd The position at which a carriage return is part of the line's end.
   */
  #putLegibly(parent, text, start, lineEnd) {
    let done = 0;
    for (const { 0: character, index } of text.matchAll(ODD)) {
      if (character === "\r" && start + index === lineEnd) continue;
      this.#put(parent, text.slice(done, index), start + done);
      const odd = parent.appendChild(element("span", "odd"));
      odd.dataset.code = String(character.charCodeAt(0));
      this.#put(odd, standIn(character), start + index, 1);
      done = index + 1;
    }
    this.#put(parent, text.slice(done), start + done);
  }

  /**
   * @param {HTMLElement} parent
   * @param {string} text
   * @param {number} start
   * @param {number} length How much of the weave it stands for.
   */
  #put(parent, text, start, length = text.length) {
    if (text)
      this.shown.push({ node: parent.appendChild(new Text(text)), start, end: start + length });
  }
}
