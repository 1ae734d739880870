// What is selected in the listing, and copying it. The browser's selection lacks the rows that are
// out of view, so only its two ends are used, and the text between them comes from the weave.

/** @import { Listing } from "./listing.js" */
import { counted } from "../shared/format.js";
import { tell } from "../shared/toast.js";
import { describe } from "./commit.js";
import { DELETED, View } from "./view.js";

/**
 * The positions between which the listing is selected, if any of it is.
 * @param {Listing} listing
 */
export function selected({ element, rows, view }) {
  const selection = getSelection();
  if (!selection?.rangeCount) return undefined;
  // Firefox makes several ranges, around the gutters.
  const [first, last] = [selection.getRangeAt(0), selection.getRangeAt(selection.rangeCount - 1)];
  const range = new Range();
  range.setStart(first.startContainer, first.startOffset);
  range.setEnd(last.endContainer, last.endOffset);
  const touched = [...rows.values()].filter((row) => range.intersectsNode(row.element));
  if (range.collapsed || touched.length === 0) return undefined;

  /** @type {(node: Node, offset: number, between: number, outside: number) => number} */
  const positionOf = (node, offset, between, outside) =>
    touched.find((row) => row.element.contains(node))?.positionOf(node, offset) ??
    (element.contains(node) ? between : outside);
  const [start, end] = [
    Math.min(...touched.map((row) => row.start)),
    Math.max(...touched.map((row) => row.end)),
  ];
  const from = positionOf(range.startContainer, range.startOffset, start, 0);
  const to = positionOf(range.endContainer, range.endOffset, end, view.weave.text.length);
  return from < to ? { from, to } : undefined;
}

/**
 * Puts the selected part of the listing on the clipboard, and says what that was.
 *
 * Old and new tokens side by side are no text that anyone wrote, so it takes one version's: the one
 * in view, or if only deleted text is selected, the last that had most of it.
 * @param {ClipboardEvent} event
 * @param {Listing} listing
 */
export function copySelected(event, listing) {
  const [range, { view }] = [selected(listing), listing];
  if (!range || !event.clipboardData || document.activeElement?.matches("[type=search]")) return;
  const { weave } = view;
  const deleted = view
    .pieces(range.from, range.to)
    .filter(({ run }) => view.states[run] === DELETED);
  let [text, note] = [view.text(range.from, range.to), ""];
  if (deleted.length > 0 && text.trim()) {
    note = ", without the deleted text";
  } else if (deleted.length > 0) {
    const groups = Map.groupBy(deleted, ({ run }) => weave.remover(run, view.scope));
    const sized = Array.from(groups, ([remover, pieces]) => ({
      remover,
      run: pieces[0].run,
      size: pieces.reduce((sum, { start, end }) => sum + end - start, 0),
    }));
    const { remover, run } = sized.reduce((a, b) => (b.size > a.size ? b : a));
    text = new View(weave, weave.before(remover, run) ?? remover, "none").text(
      range.from,
      range.to,
    );
    note = ` from before ${describe(weave, remover).name}`;
  }
  event.preventDefault();
  event.clipboardData.setData("text/plain", text.toWellFormed());
  if (!text.isWellFormed()) note += ", with � for each byte that is not UTF-8";
  const lines = text.replace(/\n$/, "").split("\n").length;
  if (lines > 1 || note) tell(`Copied ${counted(lines, "line")}${note}.`);
}

/**
 * Puts `text` on the clipboard. Unlike `navigator.clipboard`, this works on a page served by HTTP.
 * @param {string} text
 * @param {string} what
 */
export function copyText(text, what) {
  const supply = (/** @type {ClipboardEvent} */ event) => {
    event.stopPropagation();
    event.preventDefault();
    event.clipboardData?.setData("text/plain", text);
  };
  addEventListener("copy", supply, true);
  const isCopied = document.execCommand("copy");
  removeEventListener("copy", supply, true);
  tell(isCopied ? `Copied ${what}.` : `The browser refused to copy ${text}`);
}
