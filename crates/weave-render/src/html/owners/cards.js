// The card that describes a tile of the map, or a spot of the chart.

/** @import { Spot } from "./chart.js" */
/** @import { Page } from "./page.js" */
/** @import { Part } from "./tree.js" */
import { actionButton, byId, element } from "../shared/dom.js";
import { NUMBERS, counted, legible, percent } from "../shared/format.js";
import { dateOf } from "./chart.js";
import { colored } from "./colors.js";
import { nameOf } from "./panels.js";

/** How many owners a card has. */
const ON_CARD = 5;

/**
 * @param {Page} page
 * @param {Part} part
 * @param {boolean} hasButtons A card that follows the mouse cannot be reached, so it has none.
 */
export function partCard(page, part, hasButtons) {
  const files = part.isFile ? "" : ` in ${counted(part.files, "file")}`;
  const size = counted(part.size, page.count.value);
  const owners = part.owners.slice(0, ON_CARD).map(([person, amount]) => {
    const dot = colored(element("i", ""), page.colors.ofPerson(person));
    const share = `${NUMBERS.format(amount)} · ${percent(amount / part.size)}`;
    return element("p", "", dot, element("b", "", nameOf(page.data, person)), share);
  });
  const more = part.owners.length - owners.length;
  const rest = more > 0 ? [element("p", "", `and ${NUMBERS.format(more)} more`)] : [];
  return [
    element("strong", "", legible(part.path)),
    element("p", "", `${size}${files} · written around ${Math.round(part.meanYear)}`),
    element("hr", ""),
    ...owners,
    ...(hasButtons ? [element("p", "actions", ...partButtons(page, part))] : rest),
  ];
}

/**
 * @param {Page} page
 * @param {Part} file
 */
function partButtons(page, { parent, owners }) {
  const list = () => {
    page.listAll();
    byId("owners").scrollIntoView();
  };
  const buttons =
    owners.length > ON_CARD ? [actionButton(`All ${counted(owners.length, "owner")}`, list)] : [];
  if (parent && parent !== page.directory)
    buttons.push(actionButton(`Open ${legible(parent.name, 24)}/`, () => page.open(parent)));
  return [...buttons, actionButton("Close", () => page.point(undefined))];
}

/**
 * @param {Page} page
 * @param {Spot} spot
 */
export function bandCard({ chart: { bands, days }, colors }, { sample, band }) {
  const { year, sizes, peak } = bands[band];
  const dot = colored(element("i", ""), colors.ofYear(year));
  return [
    element("strong", "", dateOf(days[sample])),
    element("p", "", `${counted(bands[bands.length - 1].tops[sample], "token")} in all`),
    element("hr", ""),
    element("p", "", dot, element("b", "", `Written in ${year}`), counted(sizes[sample], "token")),
    element("p", "", `${percent(sizes[sample] / peak)} of that year’s peak`),
  ];
}

/**
 * Shows the card beside a point of an element, and within the window.
 * @param {HTMLElement[]} content
 * @param {HTMLElement} over
 * @param {{x: number, y: number}} point
 */
export function showCard(content, over, { x, y }) {
  const card = byId("card");
  card.replaceChildren(...content);
  card.hidden = false;
  const { left, top } = over.getBoundingClientRect();
  const { clientWidth, clientHeight } = document.documentElement;
  /** @type {(at: number, size: number, room: number) => number} */
  const beside = (at, size, room) => Math.max(at + 24 + size < room ? at + 16 : at - 16 - size, 8);
  card.style.left = `${scrollX + beside(left + x, card.offsetWidth, clientWidth)}px`;
  card.style.top = `${scrollY + beside(top + y, card.offsetHeight, clientHeight)}px`;
}
