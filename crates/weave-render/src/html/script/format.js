// Turning data into text and elements. Nothing here, or anywhere, parses data as markup.

/** Controls, bytes that are not UTF-8, and characters that hide or reorder their neighbours. */
const ODD =
  /[\0-\x08\x0b-\x1f\x7f-\x9f\u061c\u200b\u200e\u200f\u2028-\u202e\u2066-\u2069\ufeff\udc80-\udcff]/gu;

const NUMBERS = new Intl.NumberFormat("en");

/**
 * What stands for an odd character.
 * @param {string} character
 */
function standIn(character) {
  const code = character.charCodeAt(0);
  if (code === 0) return "·";
  if (code < 0x80 || code >> 8 === 0xdc) return `\\x${(code & 0xff).toString(16).padStart(2, "0")}`;
  return `\\u{${code.toString(16)}}`;
}

/**
 * A name or a message, made visible and cut to a length that fits a page.
 * @param {string} text
 */
function legible(text, limit = 300) {
  return text.slice(0, limit).replace(ODD, standIn) + (text.length > limit ? "…" : "");
}

/**
 * @param {number} count
 * @param {string} noun
 */
function counted(count, noun) {
  return `${NUMBERS.format(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * `YYYY-MM-DD HH:MM` in the author's time zone, or nothing if the commit has no usable time.
 * @param {{seconds: number, zone: number}} commit
 */
function timestamp({ seconds, zone }) {
  const date = new Date((seconds + zone * 60) * 1000);
  const isUsable = seconds !== 0 && date.getUTCFullYear() >= 0 && date.getUTCFullYear() <= 9999;
  return isUsable ? date.toISOString().slice(0, 16).replace("T", " ") : "";
}

/**
 * A version's details, ready to show.
 * @param {Weave} weave
 * @param {number} version
 */
function describe(weave, version) {
  const commit = weave.versions[version];
  const { name, email } = weave.people[commit.person];
  const time = timestamp(commit);
  return {
    name: /^[0-9a-f]{16,}$/.test(commit.name) ? commit.name.slice(0, 8) : legible(commit.name, 80),
    person: legible(name || email, 80),
    email: name ? legible(email, 80) : "",
    message: legible(commit.message.split(/\r?\n/, 1)[0]),
    path: legible(commit.path ?? "", 200),
    date: time.slice(0, 10),
    time,
  };
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/**
 * @param {HTMLElement} target
 * @param {number} hue
 */
function tinted(target, hue) {
  target.style.setProperty("--hue", String(hue));
  return target;
}

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}
