// Runs in every page before the page's own script. It sees only what a user could: the elements.

const one = (selector) => document.querySelector(selector);
const nextFrame = () => new Promise(requestAnimationFrame);

/** The bytes that a node shows, with each stand-in turned back into what it stands for. */
function bytesOf(node) {
  const encode = (text) => [...new TextEncoder().encode(text)];
  if (node instanceof Text) return encode(node.data);
  if (node.matches("del, .more")) return [];
  if (!node.matches(".odd")) return [...node.childNodes].flatMap(bytesOf);
  const code = Number(node.dataset.code);
  return code >> 8 === 0xdc ? [code & 0xff] : encode(String.fromCharCode(code));
}

function setSlider(version) {
  one("#slider").value = version;
  one("#slider").dispatchEvent(new Event("input"));
}

globalThis.probe = {
  async loaded() {
    if (document.readyState !== "complete")
      await new Promise((done) => addEventListener("load", done));
    await nextFrame();
    await nextFrame();
  },

  setSlider,

  centre(element) {
    const { x, y, width, height } = element.getClientRects()[0];
    return { x: x + Math.min(width / 2, 40), y: y + height / 2 };
  },

  state: () => ({
    focus: document.activeElement.id || document.activeElement.name,
    version: one("#slider").valueAsNumber,
    line: one(".cursor .number")?.textContent,
    cursorTop: one(".cursor")?.getBoundingClientRect().top,
    cursorCommit: one(".cursor .gutter")?.dataset.commit,
    chosen: one(".chosen")?.textContent,
    versionCommit: one("#version-name").textContent,
    cardCommit: one("#card:not([hidden]) code")?.textContent,
    tint: one("[name=tint]:checked").value,
    showsDeleted: one("#rows del") !== null,
    showsKeys: one("#keys").open,
    isDark: getComputedStyle(document.body).backgroundColor.match(/\d+/)[0] < 128,
  }),

  /** Scrolls through the listing. Returns the live text, and the commit beside each line. */
  read() {
    const listing = one("#listing");
    const [parts, commits] = [[], []];
    listing.scrollTop = 0;
    for (let index = 0; index < Number(listing.ariaRowCount); index++) {
      if (!one(`#row-${index}`)) {
        if (index > 0) listing.scrollTop = index * one(".row").offsetHeight;
        listing.dispatchEvent(new Event("scroll"));
      }
      const row = one(`#row-${index}`);
      const above = row.previousElementSibling;
      if (above && above.id !== `row-${index - 1}`)
        throw new Error(`${row.id} is below ${above.id}`);
      parts.push(...bytesOf(row.querySelector(".code")));
      const number = Number(row.querySelector(".number").textContent);
      if (!number) continue;
      if (number !== commits.length + 1)
        throw new Error(`line ${commits.length + 1} is numbered ${number}`);
      commits.push(row.querySelector(".gutter").dataset.commit);
    }
    return { text: btoa(parts.map((byte) => String.fromCharCode(byte)).join("")), commits };
  },

  /** Scrolls or slides for `count` frames. Returns the milliseconds between them, sorted. */
  async frames(motion, count) {
    const gaps = [];
    const listing = one("#listing");
    let last = await nextFrame();
    for (let step = 1; step <= count; step++) {
      if (motion === "slide") setSlider(Math.round((one("#slider").max * step) / count));
      else listing.scrollTop = step * 60;
      const now = await nextFrame();
      gaps.push(now - last);
      last = now;
    }
    return gaps.sort((a, b) => a - b);
  },
};
