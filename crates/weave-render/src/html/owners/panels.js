// The text around the map: the trail, the list of owners, the legend and the card.

/** How many owners the list has, and how many the card. */
const [LISTED, ON_CARD] = [100, 5];

/** @param {number} share From 0 to 1. */
function percent(share) {
  return `${(100 * share).toFixed(share < 0.9995 ? 1 : 0)}%`;
}

/**
 * @param {HTMLElement} target
 * @param {string} color
 */
function colored(target, color) {
  target.style.setProperty("--color", color);
  return target;
}

/**
 * @param {Data} data
 * @param {number} person
 */
function nameOf({ people }, person) {
  return legible(people[person][0] || people[person][1], 60);
}

/**
 * @param {Part} directory
 * @param {(part: Part) => void} open
 */
function trailOf(directory, open) {
  const above = directory.trail.slice(0, -1).flatMap((part) => {
    const button = element("button", "", legible(part.name, 80));
    button.addEventListener("click", () => open(part));
    return [button, " / "];
  });
  return [...above, element("b", "", legible(directory.name, 80))];
}

/**
 * @param {Data} data
 * @param {Part} directory
 * @param {Colors} colors
 */
function ownerRows(data, { owners, size }, colors) {
  const rows = owners.slice(0, LISTED).map(([person, amount]) => {
    const name = nameOf(data, person);
    const button = element(
      "button",
      "",
      element("span", "initial", [...name][0]?.toUpperCase() ?? ""),
      element("span", "name", name),
      element("span", "share", percent(amount / size)),
      element("span", "bar"),
      element("span", "amount", NUMBERS.format(amount)),
    );
    button.title = legible(data.people[person][1]);
    button.dataset.person = String(person);
    button.style.setProperty("--part", percent(amount / owners[0][1]));
    const color = colors.leaders.includes(person) ? colors.ofPerson(person) : "oklch(0.76 0.02 265)";
    return element("li", "", colored(button, color));
  });
  const more = owners.length - rows.length;
  return more > 0 ? [...rows, element("p", "", `and ${NUMBERS.format(more)} more`)] : rows;
}

/**
 * @param {string} color
 * @param {string} label
 */
function swatch(color, label) {
  return element("li", "", colored(element("i", ""), color), label);
}

/**
 * @param {Data} data
 * @param {Part} part
 * @param {Colors} colors
 * @param {string} unit
 */
function partCard(data, part, colors, unit) {
  const files = part.children.length > 0 ? ` in ${counted(part.files, "file")}` : "";
  const owners = part.owners.slice(0, ON_CARD).map(([person, amount]) => {
    const dot = colored(element("i", ""), colors.ofPerson(person));
    return element("p", "", dot, element("b", "", nameOf(data, person)), percent(amount / part.size));
  });
  const more = part.owners.length - owners.length;
  return [
    element("strong", "", legible(part.path)),
    element("p", "", `${counted(part.size, unit)}${files} · written around ${Math.round(part.meanYear)}`),
    element("hr", ""),
    ...owners,
    ...(more > 0 ? [element("p", "", `and ${NUMBERS.format(more)} more`)] : []),
  ];
}

/**
 * @param {Chart} chart
 * @param {{sample: number, band: number}} cursor
 * @param {Colors} colors
 */
function bandCard({ bands, days }, { sample, band }, colors) {
  const { year, sizes, peak } = bands[band];
  const dot = colored(element("i", ""), colors.ofYear(year));
  return [
    element("strong", "", dateOf(days[sample])),
    element("p", "", `${counted(bands.at(-1).tops[sample], "token")} in all`),
    element("hr", ""),
    element("p", "", dot, element("b", "", `Written in ${year}`), counted(sizes[sample], "token")),
    element("p", "", `${percent(sizes[sample] / peak)} of that year’s peak`),
  ];
}

/**
 * Shows the card beside a point of the window, and within the window.
 * @param {HTMLElement[]} content
 * @param {number} x
 * @param {number} y
 */
function showCard(content, x, y) {
  const card = byId("card");
  card.replaceChildren(...content);
  card.hidden = false;
  /** @type {(at: number, size: number, room: number) => string} */
  const beside = (at, size, room) => `${Math.max(at + 24 + size < room ? at + 16 : at - 16 - size, 8)}px`;
  card.style.left = beside(x, card.offsetWidth, innerWidth);
  card.style.top = beside(y, card.offsetHeight, innerHeight);
}
