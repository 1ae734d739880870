// The page's place as an address, such as `#L10-L24&at=1a2b3c4d5e6f&deleted=all`.
//
// `L` counts the lines of the version. A row that starts no line, such as a deleted one, is `R`.

/** @import { Place } from "../shared/address.js" */
/** @import { Page } from "./page.js" */
/** @import { View } from "./view.js" */
import { counted, legible } from "../shared/format.js";
import { tell } from "../shared/toast.js";
import { gutterOf } from "./row.js";
import { selected } from "./selection.js";
import { isId } from "./weave.js";

const ROWS_FIELD = /^([LR]\d+)(?:-([LR]?\d+))?$/;

/** Enough to stay unique in the largest repositories. */
const ADDRESS_DIGITS = 12;

/**
 * @param {Page} page
 * @returns {Place}
 */
export function placeOf({ weave, listing, tint, deleted, hasSelection }) {
  const { view, cursor, span } = listing;
  const fields = new URLSearchParams();
  const range = hasSelection ? selected(listing) : undefined;
  const [first, last] = range ? [view.rowAt(range.from), view.rowAt(range.to - 1)] : [0, 0];
  if (first < last) {
    fields.set(`${labelOf(view, first)}-${labelOf(view, last)}`, "");
  } else if (view.rowCount > 0 && (cursor > 0 || span >= 0)) {
    fields.set(labelOf(view, cursor), "");
    if (span >= 0) fields.set("part", String(span + 1));
  }
  if (view.version < weave.newest) {
    const { name } = weave.versions[view.version];
    fields.set("at", isId(name) ? name.slice(0, ADDRESS_DIGITS) : name);
  }
  tint.addTo(fields);
  deleted.addTo(fields);
  return { fields, scroll: listing.top };
}

/**
 * @param {Page} page
 * @param {Place} place
 */
export function returnTo(page, { fields, scroll }) {
  const { weave, listing } = page;
  const name = fields.get("at");
  const version = name === null ? weave.newest : weave.named(name);
  page.tint.set(fields.get("tint"));
  page.deleted.set(fields.get("deleted"));
  page.show(version ?? weave.newest);

  const rows = [...fields.keys()].map((key) => ROWS_FIELD.exec(key)).find(Boolean);
  if (listing.view.rowCount > 0) {
    const row = rows ? rowOf(listing.view, rows[1]) : 0;
    listing.jumpTo(row);
    listing.choose((Math.trunc(Number(fields.get("part"))) || 0) - 1);
    listing.bringIn();
    if (rows?.[2]) listing.select(row, rowOf(listing.view, rows[2]));
  }
  page.hasSelection = Boolean(rows?.[2]);
  if (scroll !== undefined) listing.scrollTo(scroll);
  if (listing.span >= 0 && listing.subject) page.card.show(listing.subject, true);
  page.scrolled();
  if (version === undefined)
    tell(`This page has no version ${legible(name ?? "", 40)}, so it shows the newest.`);
}

/**
 * @param {View} view
 * @param {number} row
 */
function labelOf(view, row) {
  const { line = 0, startsLine } = gutterOf(view, view.rowPieces(row));
  return startsLine ? `L${line + 1}` : `R${row + 1}`;
}

/**
 * The row that a label names, or the nearest.
 * @param {View} view
 * @param {string} label
 */
export function rowOf(view, label) {
  const index = Math.max(Number(label.replace(/^[LR]/, "")) - 1, 0);
  if (label.startsWith("R")) return Math.min(index, view.rowCount - 1);
  if (index < view.lineCount) return view.rowAt(view.linePieces(index)[0].start);
  tell(`This version has only ${counted(view.lineCount, "line")}.`);
  return view.rowCount - 1;
}
