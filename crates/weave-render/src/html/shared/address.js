// The page's place, kept in its address so that it can be reloaded, gone back to and sent.

/**
 * @typedef {object} Place
 * @property {URLSearchParams} fields What follows the `#`.
 * @property {number} [scroll] It suits only this window, so the browser keeps it out of sight.
 */

/** Safari refuses more than 100 changes of the address in ten seconds. */
const WRITE_INTERVAL_MS = 120;

export class Address {
  #describe;
  #restore;
  /** The kind of move that made the present entry of the browser's history. */
  #kind = "";
  #fragment = "";
  /** @type {number | undefined} */
  #scroll;
  #isStale = false;
  #isResting = false;

  /**
   * @param {() => Place} describe
   * @param {(place: Place) => void} restore Anyone can write an address, so it must trust nothing.
   */
  constructor(describe, restore) {
    this.#describe = describe;
    this.#restore = restore;
    addEventListener("popstate", () => this.read());
  }

  /** Takes the page to where the address says. */
  read() {
    /** @type {unknown} */
    const state = history.state;
    const fields = new URLSearchParams(location.hash.slice(1));
    this.#restore({ fields, scroll: typeof state === "number" ? state : undefined });
    this.#fragment = fragmentOf(this.#describe().fields);
    this.#kind = "";
    this.#isStale = false;
  }

  /** Notes a move that Back undoes. */
  jump() {
    this.#kind = "";
    this.step("jump");
  }

  /**
   * Notes a small move. Back undoes a series of one kind at once.
   * @param {string} kind
   */
  step(kind) {
    const { fields, scroll } = this.#describe();
    const fragment = fragmentOf(fields);
    const isNewEntry = kind !== this.#kind && fragment !== this.#fragment;
    if (isNewEntry) this.#flush();
    [this.#fragment, this.#scroll, this.#isStale] = [fragment, scroll, true];
    if (isNewEntry) {
      this.#kind = kind;
      this.#flush("pushState");
    } else {
      this.#flushSoon();
    }
  }

  /** Notes a change that is no move, such as scrolling. */
  amend() {
    this.step(this.#kind);
  }

  #flushSoon() {
    if (this.#isResting || !this.#isStale) return;
    this.#flush();
    this.#isResting = true;
    setTimeout(() => {
      this.#isResting = false;
      this.#flushSoon();
    }, WRITE_INTERVAL_MS);
  }

  /** @param {"pushState" | "replaceState"} how */
  #flush(how = "replaceState") {
    if (!this.#isStale) return;
    this.#isStale = false;
    try {
      history[how](this.#scroll, "", location.href.split("#")[0] + this.#fragment);
    } catch (error) {
      // A page in a sandboxed frame may not change its address, and works without.
      if (!(error instanceof DOMException)) throw error;
    }
  }
}

/**
 * As in `#L12&path=src/a.c`.
 * @param {URLSearchParams} fields
 */
function fragmentOf(fields) {
  const text = fields.toString().replace(/=(?=&|$)/g, "");
  return text && `#${text.replace(/%2F|%40/g, decodeURIComponent)}`;
}
