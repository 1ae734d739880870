// Turning data into text that can be read.

/** Controls, bytes that are not UTF-8, and characters that hide or reorder their neighbours. */
export const ODD =
  /[\0-\x08\x0b-\x1f\x7f-\x9f\u061c\u200b\u200e\u200f\u2028-\u202e\u2066-\u2069\ufeff\udc80-\udcff]/gu;

export const NUMBERS = new Intl.NumberFormat("en");

/**
 * What stands for an odd character.
 * @param {string} character
 */
export function standIn(character) {
  const code = character.charCodeAt(0);
  if (code === 0) return "·";
  if (code < 0x80 || code >> 8 === 0xdc) return `\\x${(code & 0xff).toString(16).padStart(2, "0")}`;
  return `\\u{${code.toString(16)}}`;
}

/**
 * A name or a message, made visible and cut to a length that fits a page.
 * @param {string} text
 */
export function legible(text, limit = 300) {
  return text.slice(0, limit).replace(ODD, standIn) + (text.length > limit ? "…" : "");
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${NUMBERS.format(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {number} share From 0 to 1. Only none is 0%, and only all is 100%. */
export function percent(share, decimals = 1) {
  if (share === 0 || share === 1) return `${100 * share}%`;
  const least = 10 ** -decimals;
  if (100 * share < least) return `<${least.toFixed(decimals)}%`;
  return `${Math.min(100 * share, 100 - least).toFixed(decimals)}%`;
}

/**
 * `YYYY-MM-DD HH:MM` in the author's time zone, or nothing if the commit has no usable time.
 * @param {{seconds: number, zone: number}} commit
 */
export function timestamp({ seconds, zone }) {
  const date = new Date((seconds + zone * 60) * 1000);
  const isUsable = seconds !== 0 && date.getUTCFullYear() >= 0 && date.getUTCFullYear() <= 9999;
  return isUsable ? date.toISOString().slice(0, 16).replace("T", " ") : "";
}
