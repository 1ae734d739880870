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
   * @param {View} view
   * @param {Palette} palette
   * @param {number} index
   * @param {number} limit The most characters to show.
   */
  constructor(view, palette, index, limit) {
    const pieces = view.rowPieces(index);
    const { author, remover, version, line, startsLine } = gutterOf(view, pieces);
    const above = index > 0 ? gutterOf(view, view.rowPieces(index - 1)) : undefined;
    const { name, date, person, message } = describe(view.weave, version);
    const number = line === undefined ? "−" : startsLine ? String(line + 1) : "⋯";
    const gutter = element(
      "div",
      "gutter",
      element("span", "date", date || name),
      element("span", "person", person),
      element("span", "message", message),
      element("span", "number", number),
    );
    gutter.role = "rowheader";
    gutter.dataset.commit = name;
    const code = element("div", "code");
    code.role = "gridcell";

    const row = (this.element = element("div", "row", tinted(gutter, palette.hue(version)), code));
    row.id = `row-${index}`;
    row.role = "row";
    row.ariaRowIndex = String(index + 1);
    row.classList.toggle("repeat", above?.version === version && above.remover === remover);
    row.classList.toggle("gone", line === undefined);
    row.classList.toggle("changed", line !== undefined && pieces.some(({ run }) => view.changed[run]));

    /** @type {Subject} */
    this.whole = { element: gutter, position: pieces[0].start, author, remover, line };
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
    if (done < length) code.append(element("span", "more", counted(length - done, "more character")));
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

