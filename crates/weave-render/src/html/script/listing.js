// The scrolling list of rows, and its cursor. Only the rows in view exist as elements.

const ROW_HEIGHT = 21;

/** Rows made beyond each edge of the window, so that scrolling shows no gap. */
const SPARE_ROWS = 6;

/** Browsers limit an element's height. A longer listing scrolls faster than its scroll bar. */
const MAX_HEIGHT = 8_000_000;

class Listing {
  /** @type {Map<number, Row>} */
  rows = new Map();
  /** The cursor's row. */
  cursor = 0;
  /** Which span of that row it is on, or -1 for the whole row. */
  span = -1;
  /** The cursor's position in the weave, which means the same place in every version. */
  anchor = 0;
  /** The most characters shown of one row. */
  limit = 2000;
  /** How far the top of the window is from the top of the first row, in pixels. */
  top = 0;
  #scrollTop = 0;
  /** @type {Map<string, Row>} The last view's rows, until the next render. */
  #spares = new Map();

  /**
   * @param {View} view
   * @param {Palette} palette
   * @param {() => void} onScroll
   */
  constructor(view, palette, onScroll) {
    this.view = view;
    this.palette = palette;
    this.element = byId("listing");
    this.height = this.element.clientHeight;
    this.element.addEventListener("scroll", () => {
      // An echo of our own scrolling must not round `top` off.
      if (this.element.scrollTop === this.#scrollTop) return;
      this.#scrollTop = this.element.scrollTop;
      this.top = this.#scrollTop * this.#speed();
      this.#render();
      onScroll();
    });
  }

  get pageRows() {
    return Math.max(1, Math.floor(this.height / ROW_HEIGHT) - 1);
  }

  /** What the cursor is on, if that is near the window. */
  get subject() {
    const row = this.rows.get(this.cursor);
    return row?.spans[this.span] ?? row?.whole;
  }

  /**
   * Shows another view, and keeps the text at the cursor where it is on the screen.
   * @param {View} view
   */
  show(view) {
    this.height = this.element.clientHeight;
    if (!this.#isInWindow(this.cursor))
      this.#place(Math.floor((this.top + this.height / 2) / ROW_HEIGHT));
    const offset = this.cursor * ROW_HEIGHT - this.top;
    this.view = view;
    this.cursor = view.rowAt(this.anchor);
    this.span = -1;
    for (const row of this.rows.values()) this.#spares.set(row.look, row);
    this.rows.clear();
    byId("extent").style.height = `${Math.min(view.rowCount * ROW_HEIGHT, MAX_HEIGHT)}px`;
    this.element.ariaRowCount = String(view.rowCount);
    this.scrollTo(this.cursor * ROW_HEIGHT - offset);
  }

  /** @param {number} top */
  scrollTo(top) {
    this.top = Math.max(0, Math.min(top, this.view.rowCount * ROW_HEIGHT - this.height));
    this.element.scrollTop = this.top / this.#speed();
    this.#scrollTop = this.element.scrollTop;
    this.#render();
  }

  /**
   * Moves the cursor to a row, and scrolls as little as shows it.
   * @param {number} row
   */
  moveTo(row) {
    this.#place(row);
    const y = this.cursor * ROW_HEIGHT;
    this.scrollTo(Math.min(y, Math.max(this.top, y + ROW_HEIGHT - this.height)));
  }

  /**
   * Moves the cursor to the span at a position, and centres its row unless that is in view.
   * @param {number} position
   */
  reveal(position) {
    const row = this.view.rowAt(position);
    if (!this.#isInWindow(row)) this.scrollTo((row - Math.floor(this.pageRows / 2)) * ROW_HEIGHT);
    this.moveTo(row);
    this.choose(this.rows.get(row)?.spans.findLastIndex((span) => span.position <= position) ?? -1);
    this.anchor = position;
  }

  /**
   * Moves the cursor within its row.
   * @param {number} span
   */
  choose(span) {
    this.moveTo(this.cursor);
    this.span = Math.max(-1, Math.min(span, (this.rows.get(this.cursor)?.spans.length ?? 0) - 1));
    this.#render();
    const [chosen, gutter] = [this.subject, this.rows.get(this.cursor)?.whole];
    if (!chosen || !gutter) return;
    this.anchor = chosen.position;
    const { left } = chosen.element.getBoundingClientRect();
    const edge = gutter.element.getBoundingClientRect().right;
    if (chosen === gutter) this.element.scrollLeft = 0;
    else if (left < edge || left > this.element.clientWidth - 40)
      this.element.scrollLeft += left - edge - 40;
  }

  /**
   * The span that holds `target`, or else its row.
   * @param {EventTarget | null} target
   */
  locate(target) {
    if (!(target instanceof Node)) return undefined;
    for (const [row, { element, spans, whole }] of this.rows) {
      if (!element.contains(target)) continue;
      const span = spans.findIndex((span) => span.element.contains(target));
      return { row, span, subject: spans[span] ?? whole };
    }
    return undefined;
  }

  /**
   * Marks all the text in view that a version wrote.
   * @param {number} version
   */
  light(version) {
    for (const { spans } of this.rows.values()) {
      for (const span of spans) span.element.classList.toggle("lit", span.author === version);
    }
  }

  /** @param {number} row */
  #place(row) {
    this.cursor = Math.max(0, Math.min(row, this.view.rowCount - 1));
    this.span = -1;
    this.anchor = this.view.rowPieces(this.cursor)[0]?.start ?? this.anchor;
  }

  /** @param {number} row */
  #isInWindow(row) {
    return (row + 1) * ROW_HEIGHT > this.top && row * ROW_HEIGHT < this.top + this.height;
  }

  #speed() {
    return Math.max(
      1,
      (this.view.rowCount * ROW_HEIGHT - this.height) / (MAX_HEIGHT - this.height),
    );
  }

  /** Rows that stay in view keep their elements, and so any selection in them. */
  #render() {
    const topRow = Math.round(this.top / ROW_HEIGHT);
    const first = Math.max(0, topRow - SPARE_ROWS);
    const end = Math.min(this.view.rowCount, topRow + this.pageRows + 2 + SPARE_ROWS);
    for (const [index, row] of this.rows) {
      if (index >= first && index < end) continue;
      row.element.remove();
      this.rows.delete(index);
    }
    const parent = byId("rows");
    for (let index = end - 1; index >= first; index--) {
      let row = this.rows.get(index);
      if (!row) {
        this.rows.set(
          index,
          (row = Row.at(this.view, this.palette, index, this.limit, this.#spares)),
        );
        // Text never changes its order in a weave, so a spare row is in the right place already.
        if (!row.element.isConnected)
          parent.insertBefore(row.element, this.rows.get(index + 1)?.element ?? null);
      }
      row.element.classList.toggle("top", index === topRow);
      row.element.classList.toggle("cursor", index === this.cursor);
    }
    for (const row of this.#spares.values()) row.element.remove();
    this.#spares.clear();
    parent.style.transform = `translateY(${Math.round(this.#scrollTop - this.top) + first * ROW_HEIGHT}px)`;

    parent.querySelector(".chosen")?.classList.remove("chosen");
    const current = this.rows.get(this.cursor);
    current?.spans[this.span]?.element.classList.add("chosen");
    if (current) this.element.setAttribute("aria-activedescendant", current.element.id);
    else this.element.removeAttribute("aria-activedescendant");
  }
}
