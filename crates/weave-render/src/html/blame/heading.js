// The text above the listing, which says what is shown.

/** @import { View } from "./view.js" */
import { byId, byIdAs } from "../shared/dom.js";
import { NUMBERS, counted } from "../shared/format.js";
import { describe, pathIn } from "./commit.js";

/** @param {View} view */
export function showHeading(view) {
  const { weave, version } = view;
  const { name, summary, person, date } = describe(weave, version);
  const path = pathIn(view);
  const nameStart = path.lastIndexOf("/") + 1;
  const byline = [person, date].filter(Boolean).join(" · ");
  const number = `${NUMBERS.format(version + 1)} of ${NUMBERS.format(weave.newest + 1)}`;
  const totals = [
    counted(view.lineCount, "line"),
    counted(weave.newest + 1, "version"),
    counted(weave.people.length, "author"),
  ];
  const texts = {
    folder: path.slice(0, nameStart),
    file: path.slice(nameStart),
    totals: totals.join(" · "),
    "version-name": name,
    "version-message": summary,
    "version-byline": byline,
    "version-number": number,
    notice: noticeFor(view),
  };
  for (const [id, text] of Object.entries(texts)) {
    // A text node that is kept needs no new style.
    const node = byId(id).firstChild ?? byId(id).appendChild(new Text());
    if (node.nodeValue !== text) node.nodeValue = text;
  }
  const slider = byIdAs("slider", HTMLInputElement);
  slider.value = String(version);
  slider.ariaValueText = `Version ${number}: ${summary}, ${byline}`;
}

/** @param {View} view */
function noticeFor(view) {
  if (view.rowCount === 0) return "The file is empty in this version.";
  const start = view.pieces(0, view.rowEnd(3)).slice(0, 100);
  const hasNul = start.some(({ start, end }) => view.weave.text.slice(start, end).includes("\0"));
  return hasNul
    ? "This is binary or UTF-16, so it is shown byte by byte, with a dot for each NUL."
    : "";
}
