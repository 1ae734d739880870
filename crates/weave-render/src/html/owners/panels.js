// The text around the map: the trail, the legend, the list of owners and the list of years.

/** @import { Page } from "./page.js" */
/** @import { Data } from "./tree.js" */
import { actionButton, element, isNarrow } from "../shared/dom.js";
import { NUMBERS, counted, legible, percent } from "../shared/format.js";
import { colored } from "./colors.js";

/** How many owners are listed until all are asked for. On a phone the chart is below them. */
const [LISTED, LISTED_IF_NARROW] = [100, 8];

/**
 * @param {Data} data
 * @param {number} person
 */
export function nameOf({ people }, person) {
  return legible(people[person][0] || people[person][1], 60);
}

/**
 * The title, and the path to what is open. What the title says of that path is not said again.
 * @param {Page} page
 */
export function trailOf(page) {
  const { trail } = page.subject;
  const named = trail.findLastIndex(
    (part) => part.size === page.tree.size && `${page.data.title} `.includes(`/${part.path} `),
  );
  const parts = trail.slice(Math.max(named, 0));
  return parts.flatMap((part, index) => {
    const name = legible(index === 0 ? page.data.title : part.name, 200);
    if (index === parts.length - 1) return [element("b", "", name)];
    return [actionButton(name, () => page.open(part), ""), " / "];
  });
}

/** @param {Page} page */
export function legendOf({ data, colors, tint, person }) {
  if (person !== undefined)
    return [element("li", "", `The stronger, the more of a file is by ${nameOf(data, person)}`)];
  if (tint.value === "age")
    return [element("li", "", String(colors.oldest), element("i", "ramp"), String(colors.newest))];
  return [
    element("li", "", "A file has the colour of its main owner, stronger with their share"),
    element(
      "li",
      "",
      colored(element("i", ""), colors.ofPerson(-1)),
      "Anyone further down the list",
    ),
  ];
}

/** @param {Page} page */
export function ownerRows(page) {
  const { data, colors } = page;
  const { owners, size } = page.subject;
  const namesakes = Map.groupBy(owners, ([person]) => nameOf(data, person));
  const limit = page.listsAll ? Infinity : isNarrow() ? LISTED_IF_NARROW : LISTED;
  const rows = owners.slice(0, limit).map(([person, amount]) => {
    const [name, email] = [nameOf(data, person), legible(data.people[person][1])];
    const isShared = (namesakes.get(name) ?? []).length > 1;
    const button = element(
      "button",
      "owner",
      element("span", "initial", [...name][0]?.toUpperCase() ?? ""),
      element("span", "name", name, isShared ? element("small", "", email) : ""),
      element("span", "share", percent(amount / size)),
      element("span", "bar"),
      element("span", "amount", NUMBERS.format(amount)),
    );
    button.title = email;
    button.dataset.person = String(person);
    button.style.setProperty("--part", `${(100 * amount) / owners[0][1]}%`);
    const color = colors.leaders.includes(person)
      ? colors.ofPerson(person)
      : "oklch(0.76 0.02 265)";
    return element("li", "", colored(button, color));
  });
  if (rows.length === owners.length) return rows;
  const label = `Show all ${counted(owners.length, "owner")}`;
  return [
    ...rows,
    element(
      "li",
      "",
      actionButton(label, () => page.listAll()),
    ),
  ];
}

/** @param {Page} page */
export function yearRows({ chart, colors }) {
  return chart.bands.map(({ year, left, peak }, band) => {
    const share = element("b", "", percent(left / peak, 0));
    const button = element("button", "", `${year} `, share, element("span", "bar"));
    button.dataset.band = String(band);
    button.style.setProperty("--part", `${(100 * left) / peak}%`);
    return element("li", "", colored(button, colors.ofYear(year)));
  });
}
