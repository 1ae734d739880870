// The card that describes a commit, and leads to it.

/** @import { Page } from "./page.js" */
/** @import { Subject } from "./row.js" */
import { actionButton, byId, element, isNarrow, tinted } from "../shared/dom.js";
import { describe, messageParts, pathIn } from "./commit.js";
import { copyText } from "./selection.js";
import { NOBODY } from "./weave.js";

/** The pixels between the card and what it must not cover. */
const CARD_GAP = 8;

export class Card {
  element = byId("card");
  /** @type {Subject | undefined} */
  subject;
  /** Whether a click, a tap or a key asked for it, so that the pointer does not take it away. */
  isPinned = false;

  /** @param {Page} page */
  constructor(page) {
    this.page = page;
  }

  /**
   * @param {Subject} subject
   * @param {boolean} isPinned
   */
  show(
    subject,
    isPinned,
    role = subject.line === undefined ? "Written" : `Line ${subject.line + 1} last changed`,
  ) {
    const { author, remover } = subject;
    [this.subject, this.isPinned] = [subject, isPinned];
    const close = actionButton("×", () => this.hide(), "close");
    close.ariaLabel = "Close";
    this.element.replaceChildren(close, this.#section(role, author, subject));
    if (remover !== NOBODY) this.element.append(this.#section("Removed", remover, subject));
    this.element.hidden = false;
    this.page.listing.light(author);
    this.place();
  }

  /** Stands the card at the right, where there is least code, and above or below its subject. */
  place() {
    if (!this.subject) return;
    const { top, bottom } = this.subject.element.getBoundingClientRect();
    const frame = this.page.listing.element.getBoundingClientRect();
    const isInListing = this.page.listing.element.contains(this.subject.element);
    if (
      !this.subject.element.isConnected ||
      (isInListing && (bottom < frame.top || top > frame.bottom))
    )
      return this.hide();
    const [above, below] = [top - 2 * CARD_GAP, innerHeight - bottom - 2 * CARD_GAP];
    const { style } = this.element;
    style.maxHeight = `${Math.max(above, below)}px`;
    const height = this.element.offsetHeight;
    const lower = isNarrow() && isInListing ? innerHeight - height - CARD_GAP : bottom + CARD_GAP;
    style.top = `${height <= below ? lower : top - height - CARD_GAP}px`;
    this.element.classList.toggle("of-version", !isInListing);
  }

  hide() {
    if (!this.subject) return;
    if (this.element.contains(document.activeElement)) this.page.listing.element.focus();
    [this.subject, this.isPinned, this.element.hidden] = [undefined, false, true];
    this.page.listing.light(NOBODY);
  }

  /**
   * @param {string} role
   * @param {number} version
   * @param {Subject} subject
   */
  #section(role, version, subject) {
    const { weave, palette, listing } = this.page;
    const { name, person, email, time, path, isForeign } = describe(weave, version);
    const { summary, body } = messageParts(weave.versions[version].message);
    const [initial = "?"] = person.toUpperCase();
    const avatar = tinted(element("i", "", initial), palette.personHue(version));
    avatar.ariaHidden = "true";
    const isElsewhere = isForeign || path !== pathIn(listing.view);
    return element(
      "section",
      "",
      element("p", "when", element("code", "", name), `${role} ${time}`),
      element("strong", "", summary || "No message"),
      body && element("div", "body", body),
      element(
        "p",
        "",
        avatar,
        element("b", "", person || "Unknown author"),
        element("span", "", email),
      ),
      isElsewhere
        ? element("p", "", isForeign ? "In another file:" : "In", element("code", "", path))
        : "",
      element("p", "actions", ...this.#actions(version, subject)),
    );
  }

  /**
   * @param {number} version
   * @param {Subject} subject
   */
  #actions(version, subject) {
    const { page } = this;
    const { weave, listing } = page;
    /** @type {(label: string, target: number | undefined) => HTMLElement[]} */
    const leading = (label, target) => {
      if (target === undefined || target === listing.view.version) return [];
      const go = () => {
        const found = listing.locate(subject.element);
        if (found) page.point(found);
        page.goTo(target);
      };
      return [actionButton(label, go)];
    };
    const run = weave.runAt(subject.position);
    const copy = actionButton("Copy id", () =>
      copyText(weave.versions[version].name, "the commit’s id"),
    );
    if (version <= weave.newest) {
      const before = weave.before(version, run);
      return [...leading("Go to commit", version), ...leading("Version before", before), copy];
    }
    const arrival = weave.authors[run] > weave.newest ? weave.inserters[run] : undefined;
    return [...leading("Go to its arrival here", arrival), copy];
  }
}
