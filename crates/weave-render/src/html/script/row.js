// One row of the listing, as elements.

/**
 * @typedef {object} Subject Something that a card can describe: a row, or adjacent tokens.
 * @property {HTMLElement} element
 * @property {number} position Where it starts.
 * @property {number} author
 * @property {number} remover `NOBODY` for live text.
 * @property {number} [line] For a row, the line that it shows.
 */

/** The tags that have a colour. Each is also a class in the style sheet. */
const COLORED_TAGS = "RGLHD";

/**
 * The version in a row's gutter: who last changed its line, or else who removed its text.
 * @param {View} view
 * @param {Piece[]} pieces
 */
function gutterOf(view, pieces) {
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

class Row {
  /**
   * The row at `index`. Most rows look the same in the next version, so one of `spares` may serve.
   * @param {View} view
   * @param {Palette} palette
   * @param {number} index
   * @param {number} limit The most characters to show.
   * @param {Map<string, Row>} spares By their `look`. The one that serves is taken out.
   */
  static at(view, palette, index, limit, spares) {
    const pieces = view.rowPieces(index);
    const { author, remover, version, line, startsLine } = gutterOf(view, pieces);
    const parts = pieces.map(({ run, start, end }) => [
      start,
      end,
      view.weave.remover(run, view.scope),
    ]);
    const look = [version, limit, palette.byAuthor, parts].join();
    const row = spares.get(look) ?? new Row(view, palette, pieces, version, limit, look);
    spares.delete(look);

    Object.assign(row.whole, { author, remover, line });
    const number = line === undefined ? "−" : startsLine ? String(line + 1) : "⋯";
    if (row.number.data !== number) row.number.data = number;
    row.element.id = `row-${index}`;
    row.element.ariaRowIndex = String(index + 1);
    const above = index > 0 ? gutterOf(view, view.rowPieces(index - 1)) : undefined;
    const { classList } = row.element;
    classList.toggle("repeat", above?.version === version && above.remover === remover);
    classList.toggle("gone", line === undefined);
    classList.toggle("changed", line !== undefined && pieces.some(({ run }) => view.changed[run]));
    return row;
  }

  /**
   * @param {View} view
   * @param {Palette} palette
   * @param {Piece[]} pieces
   * @param {number} version The one in the gutter.
   * @param {number} limit
   * @param {string} look
   */
  constructor(view, palette, pieces, version, limit, look) {
    const { name, date, person, message, path } = describe(view.weave, version);
    this.look = look;
    this.number = new Text();
    const gutter = element(
      "div",
      "gutter",
      element("span", "date", date || name),
      element("span", "person", person),
      element("span", "message", path ? `${path.split("/").pop()}: ${message}` : message),
      element("span", "number", this.number),
    );
    gutter.role = "rowheader";
    gutter.dataset.commit = name;
    const code = element("div", "code");
    code.role = "gridcell";
    this.element = element("div", "row", tinted(gutter, palette.hue(version)), code);
    this.element.role = "row";

    /** @type {Subject} */
    this.whole = { element: gutter, position: pieces[0].start, author: version, remover: NOBODY };
    /** @type {Subject[]} */
    this.spans = [];
    this.#fill(code, view, palette, pieces, limit);
  }

  /**
   * @param {HTMLElement} code
   * @param {View} view
   * @param {Palette} palette
   * @param {Piece[]} pieces
   * @param {number} limit
   */
  #fill(code, { weave, scope }, palette, pieces, limit) {
    const length = pieces.reduce((sum, { start, end }) => sum + end - start, 0);
    const hasLineFeed = weave.text[pieces[pieces.length - 1].end - 1] === "\n";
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
        if (start > piece.start) code.append(weave.text.slice(piece.start, start));
        if (start === end) continue;
      }
      let span = this.spans.at(-1);
      if (span?.author !== author || span.remover !== remover) {
        const made = element(remover === NOBODY ? "span" : "del", "span");
        span = { element: tinted(made, palette.hue(author)), position: start, author, remover };
        this.spans.push(span);
        code.append(made);
      }
      appendColored(span.element, weave, start, end, hasLineFeed ? end - done + length - 2 : -1);
    }
    if (done < length)
      code.append(element("span", "more", counted(length - done, "more character")));
  }
}

/**
 * Appends the text between two positions, in its syntax colours.
 * @param {HTMLElement} parent
 * @param {Weave} weave
 * @param {number} start
 * @param {number} end
 * @param {number} lineEnd The position at which a carriage return is part of the line's end.
 */
function appendColored(parent, { text, tags }, start, end, lineEnd) {
  for (let from = start, to = start; from < end; from = to) {
    while (to < end && tags[to] === tags[from]) to++;
    const tag = String.fromCharCode(tags[from]);
    const into = COLORED_TAGS.includes(tag) ? parent.appendChild(element("span", tag)) : parent;
    let done = from;
    for (const { 0: character, index } of text.slice(from, to).matchAll(ODD)) {
      if (character === "\r" && from + index === lineEnd) continue;
      const odd = element("span", "odd", standIn(character));
      odd.dataset.code = String(character.charCodeAt(0));
      into.append(text.slice(done, from + index), odd);
      done = from + index + 1;
    }
    into.append(text.slice(done, to));
  }
}
