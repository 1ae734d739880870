// The page's state, and the moves that change it.

/** @import { Deleted } from "./view.js" */
/** @import { Data } from "./weave.js" */
import { Address } from "../shared/address.js";
import { Choice } from "../shared/choice.js";
import { byId } from "../shared/dom.js";
import { tell } from "../shared/toast.js";
import { Card } from "./card.js";
import { describe } from "./commit.js";
import { Finder } from "./finder.js";
import { showHeading } from "./heading.js";
import { Listing } from "./listing.js";
import { Overview } from "./overview.js";
import { Palette } from "./palette.js";
import { placeOf, returnTo, rowOf } from "./place.js";
import { Regions } from "./regions.js";
import { Timeline } from "./timeline.js";
import { View } from "./view.js";
import { NOBODY, Weave } from "./weave.js";

/** The characters shown of a row until more are asked for. A minified file is one row. */
const FIRST_LIMIT = 2000;

export class Page {
  /** @type {Choice<"age" | "author">} */
  tint = new Choice("tint");
  /** @type {Choice<Deleted>} */
  deleted = new Choice("deleted");
  /** Whether some of the listing is selected. To ask the browser would cost a layout. */
  hasSelection = false;

  /** @param {Data} data */
  constructor(data) {
    const weave = (this.weave = new Weave(data));
    const palette = (this.palette = new Palette(weave));
    const style = { palette, regions: new Regions(weave, data.delimiters), limit: FIRST_LIMIT };
    this.listing = new Listing(new View(weave, weave.newest, "none"), style, () => this.moved());
    this.timeline = new Timeline(weave);
    this.overview = new Overview();
    /** @type {Card} */
    this.card = new Card(this);
    /** @type {Finder} */
    this.finder = new Finder(this);
    /** @type {Address} */
    this.address = new Address(
      () => placeOf(this),
      (place) => returnTo(this, place),
    );
  }

  /** Shows a version in the way that the switches ask for. */
  show(version = this.listing.view.version) {
    const view = new View(this.weave, version, this.deleted.value);
    this.palette.byAuthor = this.tint.value === "author";
    this.dismiss();
    showHeading(view);
    if (this.palette.byAuthor || !byId("legend").querySelector(".ramp"))
      byId("legend").replaceChildren(...this.palette.legend(view));
    this.listing.show(view);
    this.#drawCharts();
    this.finder.refresh();
  }

  resize() {
    [this.timeline, this.overview] = [new Timeline(this.weave), new Overview()];
    this.listing.resize();
    this.#drawCharts();
    this.card.place();
  }

  #drawCharts() {
    this.timeline.draw(this.listing.view, this.palette);
    this.overview.draw(this.listing);
    this.overview.frame(this.listing);
  }

  /** Puts away the card and the selection. */
  dismiss() {
    this.card.hide();
    if (this.hasSelection) getSelection()?.removeAllRanges();
    this.hasSelection = false;
  }

  /** Brings along what lies over or beside the listing. */
  scrolled() {
    this.overview.frame(this.listing);
    this.finder.outline();
    if (this.card.isPinned) this.card.place();
    else this.card.hide();
  }

  /** @param {string} [kind] What moved the cursor, if more happened than scrolling. */
  moved(kind) {
    this.scrolled();
    if (kind) this.address.step(kind);
    else this.address.amend();
  }

  /** @param {{row: number, span: number}} target Where the cursor is to be. */
  point({ row, span }) {
    this.listing.moveTo(row);
    this.listing.choose(span);
    this.moved("cursor");
  }

  /**
   * Moves the cursor to a row, and selects whole rows from where the selection or the cursor was.
   * @param {number} row
   */
  selectTo(row) {
    const { listing } = this;
    if (listing.view.rowCount === 0) return;
    const anchor = this.hasSelection
      ? listing.locate(getSelection()?.anchorNode ?? null)
      : undefined;
    const from = anchor?.row ?? listing.cursor;
    this.card.hide();
    listing.moveTo(row);
    listing.select(from, listing.cursor);
    this.hasSelection = true;
    this.moved("cursor");
  }

  /** @param {number} version */
  goTo(version) {
    this.show(version);
    this.address.jump();
    this.#sayVersion();
  }

  /** @param {1 | -1} direction */
  stepVersion(direction) {
    this.show(Math.max(0, Math.min(this.listing.view.version + direction, this.weave.newest)));
    this.address.step("version");
    this.#sayVersion();
  }

  #sayVersion() {
    byId("spoken").textContent = byId("slider").ariaValueText;
  }

  /** @param {number} number Counted from 1. */
  goToLine(number) {
    const { listing } = this;
    if (listing.view.rowCount === 0) return;
    this.dismiss();
    listing.jumpTo(rowOf(listing.view, `L${number}`));
    listing.bringIn();
    listing.element.focus();
    this.scrolled();
    this.address.jump();
  }

  /**
   * Goes to the commit under the cursor: the remover of deleted text, and otherwise the author.
   * @param {"itself" | "before"} where
   */
  goToCommit(where) {
    const { weave, listing } = this;
    listing.choose(listing.span);
    if (!listing.subject) return;
    const { author, remover, position } = listing.subject;
    const commit = remover === NOBODY ? author : remover;
    const { name, path, isForeign } = describe(weave, commit);
    if (isForeign)
      return tell(`${name} wrote this in ${path}. This page holds no versions of that file.`);
    const target = where === "itself" ? commit : weave.before(commit, weave.runAt(position));
    if (target === undefined) tell(`${name} made the file, so there is no version before it.`);
    else this.goTo(target);
  }

  showMore() {
    this.listing.style.limit *= 4;
    this.show();
  }
}
