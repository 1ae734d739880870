// The scrolling list of rows, and its cursor. Only the rows in view exist as elements, and
// those in which the browser's selection starts and ends.

/** @import { Style } from "./row.js" */
/** @import { View } from "./view.js" */
import { byId } from "../shared/dom.js";
import { Row } from "./row.js";

export const ROW_HEIGHT = 21;

/** Rows made beyond each edge of the window, so that scrolling shows no gap. */
const SPARE_ROWS = 6;

/** Browsers limit an element's height. A longer listing scrolls faster than its scroll bar. */
const MAX_HEIGHT = 8_000_000;

/** The pixels kept between the window's side and what is scrolled into view. */
const SIDE_ROOM = 40;

export class Listing {
  /** @type {Map<number, Row>} */
  rows = new Map();
  /** The cursor's row. */
  cursor = 0;
  /** Which span of that row it is on, or -1 for the whole row. */
  span = -1;
  /** The cursor's position in the weave, which means the same place in every version. */
  anchor = 0;
  /** How far the top of the window is from the top of the first row, in pixels. */
  top = 0;
  #scrollTop = 0;
  /** @type {Map<string, Row>} The last view's rows, until the next render. */
  #spares = new Map();

  /**
   * @param {View} view
   * @param {Style} style
   * @param {() => void} onScroll
   */
  constructor(view, style, onScroll) {
    this.view = view;
    this.style = style;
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
    if (!this.isInWindow(this.cursor))
      this.#place(Math.floor((this.top + this.height / 2) / ROW_HEIGHT));
    const offset = this.cursor * ROW_HEIGHT - this.top;
    this.view = view;
    this.cursor = view.rowAt(this.anchor);
    this.span = -1;
    this.style.regions.show(view);
    for (const row of this.rows.values()) this.#spares.set(row.look, row);
    this.rows.clear();
    byId("extent").style.height = `${Math.min(view.rowCount * ROW_HEIGHT, MAX_HEIGHT)}px`;
    this.element.ariaRowCount = String(view.rowCount);
    this.scrollTo(this.cursor * ROW_HEIGHT - offset);
  }

  /** Fits the rows to a window of another size. */
  resize() {
    this.height = this.element.clientHeight;
    this.scrollTo(this.top);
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
   * Moves the cursor to a row, and centres that unless it is in view.
   * @param {number} row
   */
  jumpTo(row) {
    if (!this.isInWindow(row)) this.scrollTo((row - Math.floor(this.pageRows / 2)) * ROW_HEIGHT);
    this.moveTo(row);
  }

  /**
   * Moves the cursor to the span at a position.
   * @param {number} position
   */
  reveal(position) {
    const row = this.view.rowAt(position);
    this.jumpTo(row);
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
    this.anchor = this.subject?.position ?? this.anchor;
  }

  /**
   * Scrolls sideways, unless the start of something in the cursor's row is in view.
   * @param {Element | Range | undefined} target
   */
  bringIn(target = this.subject?.element) {
    const gutter = this.rows.get(this.cursor)?.whole.element;
    if (!target || !gutter) return;
    const { left } = target.getBoundingClientRect();
    const edge = gutter.getBoundingClientRect().right;
    if (target === gutter) this.element.scrollLeft = 0;
    else if (left < edge || left > this.element.clientWidth - SIDE_ROOM)
      this.element.scrollLeft += left - edge - SIDE_ROOM;
  }

  /**
   * Makes the browser's selection that of whole rows.
   * @param {number} from The one that stays as the selection is extended.
   * @param {number} to
   */
  select(from, to) {
    const [anchor, focus] = [this.#row(from).code, this.#row(to).code];
    if (from <= to) getSelection()?.setBaseAndExtent(anchor, 0, focus, focus.childNodes.length);
    else getSelection()?.setBaseAndExtent(anchor, anchor.childNodes.length, focus, 0);
    this.#render();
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
  isInWindow(row) {
    return (row + 1) * ROW_HEIGHT > this.top && row * ROW_HEIGHT < this.top + this.height;
  }

  #speed() {
    return Math.max(
      1,
      (this.view.rowCount * ROW_HEIGHT - this.height) / (MAX_HEIGHT - this.height),
    );
  }

  /**
   * The row at `index`, which is made if need be.
   * @param {number} index
   */
  #row(index) {
    let row = this.rows.get(index);
    if (row) return row;
    row = Row.at(this.view, this.style, index, this.#spares);
    // Text never changes its order in a weave, so a spare row is in the right place already.
    if (!row.element.isConnected) {
      const later = () => [...this.rows.keys()].filter((other) => other > index);
      const next = this.rows.get(index + 1) ?? this.rows.get(Math.min(...later()));
      byId("rows").insertBefore(row.element, next?.element ?? null);
    }
    this.rows.set(index, row);
    return row;
  }

  /** Rows that stay in view keep their elements, and so any selection in them. */
  #render() {
    const topRow = Math.round(this.top / ROW_HEIGHT);
    const first = Math.max(0, topRow - SPARE_ROWS);
    const end = Math.min(this.view.rowCount, topRow + this.pageRows + 2 + SPARE_ROWS);
    const outside = [...this.rows].filter(([index]) => index < first || index >= end);
    const selection = outside.length > 0 ? getSelection() : null;
    const held = [selection?.anchorNode ?? null, selection?.focusNode ?? null];
    for (const [index, { element }] of outside) {
      if (held.some((node) => element.contains(node))) {
        element.dataset.parked = index < first ? "above" : "below";
      } else {
        element.remove();
        this.rows.delete(index);
      }
    }
    const parent = byId("rows");
    for (let index = end - 1; index >= first; index--) {
      const row = this.#row(index);
      row.element.removeAttribute("data-parked");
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
