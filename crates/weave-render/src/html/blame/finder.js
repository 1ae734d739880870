// The Find field. It takes text, `:line` or a commit's id.

/** @import { Page } from "./page.js" */
/** @import { Match } from "./search.js" */
/** @import { View } from "./view.js" */
import { actionButton, byId, byIdAs, element } from "../shared/dom.js";
import { NUMBERS } from "../shared/format.js";
import { tell } from "../shared/toast.js";
import { describe } from "./commit.js";
import { Search, newestOf, only } from "./search.js";
import { HIDDEN } from "./view.js";

/** The most of a row that is shown for the sake of a match. More would stall the browser. */
const MAX_UNFOLDED = 200_000;

export class Finder {
  field = byIdAs("query", HTMLInputElement);
  /** @type {Search | undefined} Most readers never search, so it is made on demand. */
  #search;
  /** @type {Match[]} Those of all versions. */
  #matches = [];
  /** @type {Match[]} Those that the listing shows. */
  #shown = [];
  /** @type {Match | undefined} */
  #current;

  /** @param {Page} page */
  constructor(page) {
    this.page = page;
    this.field.addEventListener("input", () => {
      const query = this.field.value;
      this.#matches = query ? (this.#search ??= new Search(page.weave)).find(query) : [];
      this.#current = undefined;
      this.refresh();
    });
    this.field.addEventListener("keydown", (event) => {
      if (event.isComposing || !["Enter", "Escape"].includes(event.key)) return;
      event.preventDefault();
      if (event.key === "Enter") this.#go(event.shiftKey ? -1 : 1);
      else page.listing.element.focus();
    });
  }

  focus() {
    this.field.focus();
    this.field.select();
  }

  /** Says what the listing's view has of the query, and offers what only other views have. */
  refresh() {
    const { weave, states } = this.page.listing.view;
    const versions = this.#matches.length > 0 ? this.#versionsShown() : 0n;
    this.#shown = this.#matches.filter(
      (match) =>
        match.versions & versions &&
        match.parts.every(([start]) => states[weave.runAt(start)] !== HIDDEN),
    );
    const [index, count] = [
      this.#current ? this.#shown.indexOf(this.#current) : -1,
      this.#shown.length,
    ];
    if (index < 0) this.#current = undefined;
    this.outline();

    const query = this.field.value;
    byId("findings").hidden = !query || this.#line() !== undefined;
    if (!query) return;
    const offer = this.#offer();
    const total = NUMBERS.format(count);
    let verdict = index < 0 ? `${total} found` : `${NUMBERS.format(index + 1)} of ${total}`;
    if (count === 0)
      verdict = this.#matches.length > 0 ? "Not in this version" : offer ? "" : "No match";
    byId("found").textContent = verdict;
    byId("offer").replaceChildren(...(offer ? [actionButton(offer.label, offer.take)] : []));
  }

  /** Frames the current match, if its row exists. */
  outline() {
    const { listing } = this.page;
    for (const box of byId("rows").querySelectorAll(".match")) box.remove();
    for (const [start, end] of joined(listing.view, this.#current?.parts ?? [])) {
      const row = listing.rows.get(listing.view.rowAt(start));
      const bounds = row?.rangeOf(start, end)?.getBoundingClientRect();
      if (!row || !bounds) continue;
      const box = element("div", "match");
      box.style.left = `${bounds.left - row.element.getBoundingClientRect().left}px`;
      box.style.width = `${bounds.width}px`;
      row.element.classList.add("matched");
      row.element.append(box);
    }
  }

  /** The versions whose text the listing shows, whole or struck through. */
  #versionsShown() {
    const { weave, version, deleted, scope } = this.page.listing.view;
    if (deleted === "all") return BigInt(`0b${scope.toReversed().join("")}`);
    const parent = deleted === "latest" ? weave.versions[version].parents.at(0) : undefined;
    return only(version) | only(parent ?? version);
  }

  #line() {
    return /^:\d+$/.test(this.field.value) ? Number(this.field.value.slice(1)) : undefined;
  }

  /** Where else the query leads: to a commit, to another version, or to deleted text. */
  #offer() {
    const { page } = this;
    const nameOf = (/** @type {number} */ version) => describe(page.weave, version).name;
    const commit = page.weave.named(this.field.value.trim());
    if (commit !== undefined) {
      const take = () => {
        page.goTo(commit);
        page.listing.element.focus();
      };
      return { label: `Go to commit ${nameOf(commit)}`, take };
    }
    if (this.#shown.length === this.#matches.length) return undefined;
    if (this.#shown.length === 0) {
      const last = newestOf(this.#matches.reduce((all, { versions }) => all | versions, 0n));
      const take = () => {
        page.goTo(last);
        this.#go(1, "jump");
      };
      return { label: `Last in ${nameOf(last)}, ${describe(page.weave, last).date}`, take };
    }
    const { version, deleted } = page.listing.view;
    if (deleted === "all" && version === page.weave.newest) return undefined;
    const take = () => {
      page.deleted.set("all");
      page.goTo(page.weave.newest);
      this.field.focus();
    };
    return { label: `${NUMBERS.format(this.#matches.length)} in all of history`, take };
  }

  /**
   * Goes to the line, or to the next match, or else takes the offer.
   * @param {1 | -1} direction
   * @param {string} kind The kind of move that the address notes.
   */
  #go(direction, kind = "find") {
    const { page } = this;
    const [{ listing }, line, shown] = [page, this.#line(), this.#shown];
    if (line !== undefined) return page.goToLine(line);
    if (shown.length === 0) return this.#offer()?.take();

    // With the cursor elsewhere than on a match, one that starts right there is the next.
    const startOf = (/** @type {Match} */ { parts }) => parts[0][0];
    const isOnMatch = this.#current && startOf(this.#current) === listing.anchor;
    const from = isOnMatch
      ? shown.findIndex((match) => match === this.#current) + direction
      : shown.filter((match) => startOf(match) < listing.anchor).length + Math.min(direction, 0);
    const match = (this.#current = shown[(from + shown.length) % shown.length]);

    const [start, end] = match.parts[0];
    const row = listing.view.rowAt(start);
    const before = listing.view.pieces(listing.view.rowEnd(row - 1), end);
    const column = before.reduce((sum, piece) => sum + piece.end - piece.start, 0);
    if (column > MAX_UNFOLDED)
      tell(`The match is ${NUMBERS.format(column)} characters into this line.`);
    else while (listing.style.limit < column) page.showMore();
    page.dismiss();
    listing.jumpTo(row);
    listing.anchor = start;
    listing.bringIn(listing.rows.get(row)?.rangeOf(start, end));
    this.refresh();
    page.moved(kind);
  }
}

/**
 * Makes one stretch of those that the view shows side by side.
 * @param {View} view
 * @param {Match["parts"]} parts
 */
function joined(view, parts) {
  /** @type {Match["parts"]} */
  const stretches = [];
  for (const [start, end] of parts) {
    const last = stretches.at(-1);
    const touches = last && view.pieces(last[1], start).length === 0;
    if (touches) last[1] = end;
    else stretches.push([start, end]);
  }
  return stretches;
}
