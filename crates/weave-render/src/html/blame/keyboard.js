// What the keys do.

/** @import { Page } from "./page.js" */
import { byId, byIdAs, within } from "../shared/dom.js";
import { legible } from "../shared/format.js";
import { onKeys } from "../shared/keys.js";
import { switchTheme } from "../shared/theme.js";

export function showKeys() {
  byIdAs("keys", HTMLDialogElement).showModal();
}

/** @param {Page} page */
export function listenToKeys(page) {
  const { listing, card, weave } = page;

  /** Moves the cursor, and then shows and speaks the commit under it. */
  const moving = (/** @type {() => void} */ move) => () => {
    page.dismiss();
    move();
    listing.bringIn();
    listing.element.focus();
    page.moved("cursor");
    if (!listing.subject) return;
    card.show(listing.subject, true);
    const tokens = listing.span < 0 ? "" : legible(listing.subject.element.textContent, 80);
    const sections = card.element.querySelectorAll(".when, strong, b");
    byId("spoken").textContent = [tokens, ...Array.from(sections, (part) => part.textContent)].join(
      " ",
    );
  };
  const toChange = (/** @type {1 | -1} */ direction) => {
    const position = listing.view.nextChange(listing.cursor, direction);
    if (position !== undefined) listing.reveal(position);
  };

  /** @type {Map<string, () => number>} The row that each key leads to. With Shift they select. */
  const rows = new Map([
    ["ArrowUp", () => listing.cursor - 1],
    ["ArrowDown", () => listing.cursor + 1],
    ["PageUp", () => listing.cursor - listing.pageRows],
    ["PageDown", () => listing.cursor + listing.pageRows],
    ["Home", () => 0],
    ["End", () => Infinity],
  ]);
  /** @type {Map<string, () => void>} */
  const actions = new Map([
    ["ArrowLeft", moving(() => listing.choose(listing.span - 1))],
    ["ArrowRight", moving(() => listing.choose(listing.span + 1))],
    ["n", moving(() => toChange(1))],
    ["p", moving(() => toChange(-1))],
    ["[", () => page.stepVersion(-1)],
    ["]", () => page.stepVersion(1)],
    ["{", () => page.goTo(0)],
    ["}", () => page.goTo(weave.newest)],
    ["Enter", () => page.goToCommit("itself")],
    ["b", () => page.goToCommit("before")],
    ["a", () => page.tint.cycle()],
    ["d", () => page.deleted.cycle()],
    ["m", () => page.showMore()],
    ["t", switchTheme],
    ["/", () => page.finder.focus()],
    ["?", showKeys],
    ["Escape", () => page.dismiss()],
  ]);
  onKeys(({ key, shiftKey }) => {
    const row = rows.get(key);
    if (!row) return actions.get(key);
    return shiftKey ? () => page.selectTo(row()) : moving(() => listing.moveTo(row()));
  });

  // The browser's own Select All and Find know only the rows in view.
  addEventListener("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.altKey || event.shiftKey) return;
    if (within(event, "dialog") || listing.view.rowCount === 0) return;
    if (event.key === "a" && !within(event, "#query")) listing.select(0, listing.view.rowCount - 1);
    else if (event.key === "f") page.finder.focus();
    else return;
    event.preventDefault();
  });
}
