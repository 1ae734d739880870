// Runs in every page before the page's own script. It sees only what a user could: the elements.

/** @param {string} selector */
function maybe(selector) {
  const found = document.querySelector(selector);
  return found instanceof HTMLElement ? found : undefined;
}

/** @param {string} selector */
function one(selector) {
  const found = maybe(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return found;
}

const input = (/** @type {string} */ selector) => /** @type {HTMLInputElement} */ (one(selector));

/** @returns {Promise<number>} */
const nextFrame = () => new Promise((done) => requestAnimationFrame(done));

/**
 * The bytes that a node shows, with each stand-in turned back into what it stands for.
 * @param {Node} node
 * @returns {number[]}
 */
function bytesOf(node) {
  const encode = (/** @type {string} */ text) => [...new TextEncoder().encode(text)];
  if (!(node instanceof HTMLElement)) return encode(node.textContent ?? "");
  if (node.matches("del, .more")) return [];
  if (!node.matches(".odd")) return [...node.childNodes].flatMap(bytesOf);
  const code = Number(node.dataset.code);
  return code >> 8 === 0xdc ? [code & 0xff] : encode(String.fromCharCode(code));
}

/** The characters that lie within the frames around a match. */
function outlined() {
  let text = "";
  for (const box of document.querySelectorAll(".match")) {
    const { left, right } = box.getBoundingClientRect();
    const walker = document.createTreeWalker(
      one(`#${box.parentElement?.id} .code`),
      NodeFilter.SHOW_TEXT,
    );
    for (let node; (node = walker.nextNode());) {
      for (const [at, character] of (node.textContent ?? "").split("").entries()) {
        const range = new Range();
        range.setStart(node, at);
        range.setEnd(node, at + 1);
        const { x, width } = range.getBoundingClientRect();
        if (width > 0 && x + width / 2 > left && x + width / 2 < right) text += character;
      }
    }
  }
  return text;
}

/** @param {number} version */
function setSlider(version) {
  input("#slider").valueAsNumber = version;
  one("#slider").dispatchEvent(new Event("input"));
}

/** @type {string | undefined} */
let pasted;
addEventListener("paste", (event) => {
  pasted = event.clipboardData?.getData("text/plain");
  event.preventDefault();
});
addEventListener("securitypolicyviolation", (event) => console.error(event.violatedDirective));

const probe = {
  setSlider,

  async settled() {
    await nextFrame();
    await nextFrame();
  },

  takePasted() {
    const text = pasted;
    pasted = undefined;
    return text;
  },

  /** @param {string} selector */
  text(selector) {
    const found = maybe(selector);
    return found?.checkVisibility() ? found.textContent : undefined;
  },

  /**
   * Where to point at an element, once it is in the window.
   * @param {string} target A selector, and after ` @` perhaps the start of the element's text.
   */
  centre(target) {
    const [selector, text = ""] = target.split(" @");
    const all = [...document.querySelectorAll(selector)];
    const found = all.find((each) => each.textContent.startsWith(text) && each.checkVisibility());
    if (!found) return undefined;
    if (!found.closest("#listing")) found.scrollIntoView({ block: "nearest" });
    const { x, y, width, height } = found.getClientRects()[0];
    return { x: Math.round(x + Math.min(width / 2, 40)), y: Math.round(y + height / 2) };
  },

  /**
   * The elements that are cut off, or reach past the window's sides.
   * @param {string} selector
   */
  cutOff(selector) {
    const isCut = (/** @type {Element} */ each) => {
      const { left, right, bottom, width } = each.getBoundingClientRect();
      const limit = each.parentElement?.getBoundingClientRect().bottom ?? bottom;
      const spills = each.scrollWidth > each.clientWidth + 1;
      return width === 0 || left < 0 || right > innerWidth || bottom > limit + 1 || spills;
    };
    const all = [...document.querySelectorAll(selector)];
    return all.length ? all.filter(isCut).map((each) => each.textContent) : [`no ${selector}`];
  },

  /** @param {number} row */
  async scrollTo(row) {
    one("#listing").scrollTop = row * one(".row").offsetHeight;
    await probe.settled();
  },

  /** The colour of the largest file's tile. */
  firstTile() {
    const pen = new OffscreenCanvas(1, 1).getContext("2d");
    pen?.drawImage(/** @type {HTMLCanvasElement} */ (one("#tiles")), -100, -100);
    return pen?.getImageData(0, 0, 1, 1).data.join();
  },

  isDark: () =>
    parseInt(getComputedStyle(document.body).backgroundColor.slice("rgb(".length)) < 128,

  state: () => ({
    focus: document.activeElement?.id || document.activeElement?.getAttribute("name"),
    version: input("#slider").valueAsNumber,
    path: one("h1").textContent,
    line: maybe(".cursor .number")?.textContent,
    topLine: maybe(".top .number")?.textContent,
    cursorTop: maybe(".cursor")?.getBoundingClientRect().top,
    cursorCommit: maybe(".cursor .gutter")?.dataset.commit,
    chosen: maybe(".chosen")?.textContent,
    outlined: outlined(),
    versionCommit: one("#version-name").textContent,
    cardCommit: maybe("#card:not([hidden]) code")?.textContent,
    tint: input("[name=tint]:checked").value,
    showsDeleted: maybe("#rows del") !== undefined,
    showsKeys: one("#keys").hasAttribute("open"),
    isDark: probe.isDark(),
  }),

  /** Scrolls through the listing. Returns the live text, and the commit beside each line. */
  read() {
    const listing = one("#listing");
    const [parts, commits] = [/** @type {number[]} */ ([]), /** @type {unknown[]} */ ([])];
    listing.scrollTop = 0;
    for (let index = 0; index < Number(listing.ariaRowCount); index++) {
      const id = `#row-${index}`;
      if (!maybe(id)) {
        if (index > 0) listing.scrollTop = index * one(".row").offsetHeight;
        listing.dispatchEvent(new Event("scroll"));
      }
      const above = one(id).previousElementSibling;
      if (above && above.id !== `row-${index - 1}`) throw new Error(`${id} is below ${above.id}`);
      parts.push(...bytesOf(one(`${id} .code`)));
      const number = Number(one(`${id} .number`).textContent);
      if (!number) continue;
      if (number !== commits.length + 1)
        throw new Error(`line ${commits.length + 1} is numbered ${number}`);
      commits.push(one(`${id} .gutter`).dataset.commit);
    }
    return { text: btoa(parts.map((byte) => String.fromCharCode(byte)).join("")), commits };
  },

  /**
   * Scrolls or slides for `count` frames. Returns the milliseconds between them, sorted.
   * @param {"scroll" | "slide"} motion
   * @param {number} count
   */
  async frames(motion, count) {
    const gaps = [];
    let last = await nextFrame();
    for (let step = 1; step <= count; step++) {
      if (motion === "slide") setSlider(Math.round((Number(input("#slider").max) * step) / count));
      else one("#listing").scrollTop = step * 60;
      const now = await nextFrame();
      gaps.push(now - last);
      last = now;
    }
    return gaps.sort((a, b) => a - b);
  },
};
Object.assign(globalThis, { probe });
