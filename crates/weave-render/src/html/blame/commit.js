// A version's details, ready to show.

/** @import { Weave } from "./weave.js" */
import { legible, timestamp } from "../shared/format.js";
import { isId } from "./weave.js";

/**
 * @param {Weave} weave
 * @param {number} version
 */
export function describe(weave, version) {
  const commit = weave.versions[version];
  const { name, email } = weave.people[commit.person];
  const time = timestamp(commit);
  return {
    name: isId(commit.name) ? commit.name.slice(0, 8) : legible(commit.name, 80),
    person: legible(name || email, 80),
    email: name ? legible(email, 80) : "",
    summary: legible(commit.message.split(/\r?\n/, 1)[0]),
    path: legible(commit.path ?? weave.path),
    isForeign: version > weave.newest,
    date: time.slice(0, 10),
    time,
  };
}

/**
 * The file's path in a view. A rename alone makes no version, so the newest has the blamed path.
 * @param {{weave: Weave, version: number}} view
 */
export function pathIn({ weave, version }) {
  return version === weave.newest ? legible(weave.path) : describe(weave, version).path;
}

/**
 * A message's first line and the rest of it, neither cut short. A phone is narrower than the lines
 * of most messages, so those of a plain paragraph are joined.
 * @param {string} message
 */
export function messageParts(message) {
  const [summary, ...rest] = message.split(/\r?\n/).map((line) => legible(line, Infinity));
  const paragraphs = rest.join("\n").replace(/^\n+/, "").trimEnd().split("\n\n");
  const isPlain = (/** @type {string} */ text) => !/^(\s|[-*>#`|]|\d+[.)]|[\w-]+: )/m.test(text);
  const flowed = paragraphs.map((text) => (isPlain(text) ? text.replaceAll("\n", " ") : text));
  return { summary, body: flowed.join("\n\n") };
}
