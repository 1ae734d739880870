// What the mouse and a finger do.

/** @import { Page } from "./page.js" */
import { byId, within } from "../shared/dom.js";
import { ROW_HEIGHT } from "./listing.js";
import { selected } from "./selection.js";
import { NOBODY } from "./weave.js";

/** The card follows the mouse once that has rested this long, so the mouse can travel to it. */
const REST_MS = 220;

/** @param {Page} page */
export function listenToPointer(page) {
  listenToHover(page);
  listenToClicks(page);
  listenToOverview(page);
}

/** @param {Page} page */
function listenToHover({ listing, card }) {
  let timer = 0;
  addEventListener("pointermove", (event) => {
    clearTimeout(timer);
    if (event.pointerType === "touch" || event.buttons || within(event, "#card")) return;
    timer = setTimeout(() => {
      const found = listing.locate(within(event, ".span, .gutter") ?? null);
      if (card.isPinned || found?.subject === card.subject) return;
      if (found) card.show(found.subject, false);
      else card.hide();
    }, REST_MS);
  });
  for (const type of ["pointerdown", "keydown"]) addEventListener(type, () => clearTimeout(timer));
}

/** @param {Page} page */
function listenToClicks(page) {
  const { listing, card } = page;
  listing.element.addEventListener("mousedown", (event) => {
    // A drag that leaves the listing must scroll it, and not select all that lies beyond.
    document.body.classList.add("selecting");
    if (event.shiftKey && within(event, ".gutter")) event.preventDefault();
  });
  addEventListener("mouseup", () => document.body.classList.remove("selecting"));

  listing.element.addEventListener("click", (event) => {
    if (within(event, ".more")) return page.showMore();
    const [found, gutter] = [listing.locate(event.target), within(event, ".gutter")];
    if (!found) return card.hide();
    const isSelected = selected(listing) !== undefined;
    if (event.shiftKey && (gutter || !isSelected)) return page.selectTo(found.row);
    if (gutter) {
      // From here a Shift-click in the code extends the selection.
      page.dismiss();
      getSelection()?.collapse(gutter.nextSibling);
    }
    page.point(found);
    if (gutter || (found.span >= 0 && !isSelected)) card.show(found.subject, true);
    else card.hide();
  });
  listing.element.addEventListener("dblclick", (event) => {
    if (within(event, ".gutter")) page.goToCommit("itself");
  });

  const version = byId("version");
  version.addEventListener("click", () => {
    if (card.subject?.element === version) return card.hide();
    const subject = {
      element: version,
      position: 0,
      author: listing.view.version,
      remover: NOBODY,
    };
    card.show(subject, true, "Written");
  });
  addEventListener("pointerdown", (event) => {
    if (within(event, "#card")) card.isPinned = true;
    else if (!within(event, "#listing, #version")) card.hide();
  });
}

/** @param {Page} page */
function listenToOverview(page) {
  const [overview, { listing }] = [byId("overview"), page];
  for (const type of /** @type {const} */ (["pointerdown", "pointermove"])) {
    overview.addEventListener(type, (event) => {
      if (event.buttons !== 1) return;
      overview.setPointerCapture(event.pointerId);
      const fraction = event.offsetY / page.overview.surface.height;
      listing.scrollTo(fraction * listing.view.rowCount * ROW_HEIGHT - listing.height / 2);
      page.moved();
    });
  }
  overview.addEventListener("click", () => listing.element.focus());
}
