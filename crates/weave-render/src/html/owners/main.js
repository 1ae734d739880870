// The page's state, and what the pointer and the keys do to it.

/** @type {Data} */
const data = JSON.parse(byId("data").textContent);
const map = new TreeMap(byId("tiles"));
const chart = new Chart(byId("bands"), data.years);

/** @param {string} name */
const choice = (name) => document.querySelector(`input[name=${name}]:checked`).value;

let tree = buildTree(data, choice("unit"));
let directory = withOnlyChildren(tree).part;
/** The person whose share tints the map: the one under the pointer, or else the chosen one. */
let [hovered, chosen] = [null, null];
/** Where the keys have come to: a child of the directory, and a day and a band of the chart. */
let [child, cursor] = [-1, null];

// A year with next to nothing in it may be a wrong clock, and gets no colour of its own.
const notable = chart.bands.filter((band) => band.peak > chart.most / 2000);
const colors = new Colors(tree, Array.from(notable, (band) => band.year));

/** @param {Part} part */
function colorOf(part) {
  const person = hovered ?? chosen;
  if (person !== null) {
    const hue = AUTHOR_HUES[colors.leaders.indexOf(person)] ?? AUTHOR_HUES[0];
    return colors.tint(hue, Math.sqrt((part.people.get(person) ?? 0) / part.size));
  }
  if (choice("tint") === "age") return colors.ofYear(part.meanYear);
  const [owner, amount] = part.owners[0];
  return colors.ofPerson(owner, 0.3 + (0.7 * amount) / part.size);
}

function legend() {
  const person = hovered ?? chosen;
  if (person !== null) return [element("li", "", `The stronger, the more of a file is by ${nameOf(data, person)}`)];
  if (choice("tint") === "age") {
    return [element("li", "", String(colors.oldest), element("i", "ramp"), String(colors.newest))];
  }
  return [
    element("li", "", "A file has the colour of its main owner, stronger with their share"),
    swatch(colors.ofPerson(-1), "Anyone further down the list"),
  ];
}

function drawMap() {
  map.draw(directory, colorOf);
  byId("legend").replaceChildren(...legend());
  for (const button of byId("people").querySelectorAll("button")) {
    button.ariaPressed = String(Number(button.dataset.person) === chosen);
  }
}

function update() {
  const { size, files, people } = directory;
  const totals = [counted(size, choice("unit")), counted(files, "file"), counted(people.size, "author")];
  byId("totals").textContent = totals.join(" · ");
  byId("trail").replaceChildren(...trailOf(directory, open));
  byId("people").replaceChildren(...ownerRows(data, directory, colors));
  byId("people-note").textContent = directory.parent ? `of ${legible(directory.name, 40)}/` : "";
  byId("empty").hidden = size > 0;
  point(undefined);
  drawMap();
  chart.draw(colors, cursor);
}

/** @param {Part} part */
function open(part) {
  [directory, child, hovered] = [part, -1, null];
  update();
  byId("map").focus({ focusVisible: false });
}

function openParent() {
  const above = directory.trail.findLast((part) => part !== directory && part.children.length > 1);
  if (above) open(above);
  else point(undefined);
}

/**
 * Outlines a tile and shows its card, or with none, hides both.
 * @param {(Box & {part: Part}) | undefined} tile
 * @param {PointerEvent} [event]
 */
function point(tile, event) {
  byId("outline").hidden = byId("card").hidden = !tile;
  byId("map").classList.toggle("opens", Boolean(tile && childAbove(tile.part).children.length));
  if (!tile) return;
  const { x, y, width, height, part } = tile;
  const box = { left: `${x - 1}px`, top: `${y - 1}px`, width: `${width + 2}px`, height: `${height + 2}px` };
  Object.assign(byId("outline").style, box);
  const { left, top } = byId("map").getBoundingClientRect();
  const [atX, atY] = event ? [event.clientX, event.clientY] : [left + x + width / 2, top + y + height / 2];
  showCard(partCard(data, part, colors, choice("unit")), atX, atY);
}

/**
 * The child of the open directory that holds `part`.
 * @param {Part} part
 */
function childAbove(part) {
  return part.trail[directory.trail.length];
}

/** @param {Part | undefined} part */
function enter(part) {
  if (part?.children.length) open(withOnlyChildren(part).part);
}

/** @param {{sample: number, band: number} | null} place */
function pointInChart(place) {
  cursor = place;
  chart.draw(colors, cursor);
  byId("card").hidden = !cursor;
  if (!cursor) return;
  const { left, top } = byId("chart").getBoundingClientRect();
  const [x, y] = [chart.x(chart.days[cursor.sample]), chart.y(chart.bands[cursor.band].tops[cursor.sample])];
  showCard(bandCard(chart, cursor, colors), left + x, top + y);
}

/**
 * @param {number} at
 * @param {unknown[]} list
 */
const within = (at, list) => Math.min(Math.max(at, 0), list.length - 1);

/** @param {number} by */
function moveInMap(by) {
  child = within(child + by, directory.children);
  point(map.tiles.find((tile) => tile.part === directory.children[child]));
}

/**
 * @param {number} days
 * @param {number} bands
 */
function moveInChart(days, bands) {
  if (chart.bands.length === 0) return;
  const { sample, band } = cursor ?? { sample: Infinity, band: -bands };
  const step = Math.ceil(chart.days.length / 50);
  pointInChart({ sample: within(sample + days * step, chart.days), band: within(band + bands, chart.bands) });
}

function switchTheme() {
  document.documentElement.dataset.theme = isDark() ? "light" : "dark";
  update();
}

/** By the id of the element that has the focus, and for any. */
const KEYS = {
  map: {
    ArrowRight: () => moveInMap(1),
    ArrowDown: () => moveInMap(1),
    ArrowLeft: () => moveInMap(-1),
    ArrowUp: () => moveInMap(-1),
    Enter: () => enter(directory.children[child]),
  },
  chart: {
    ArrowRight: () => moveInChart(1, 0),
    ArrowLeft: () => moveInChart(-1, 0),
    ArrowUp: () => moveInChart(0, 1),
    ArrowDown: () => moveInChart(0, -1),
    Escape: () => pointInChart(null),
  },
  any: {
    Escape: openParent,
    Backspace: openParent,
    a: () => document.querySelector("input[name=tint]:not(:checked)").click(),
    t: switchTheme,
  },
};

addEventListener("keydown", (event) => {
  const action = KEYS[document.activeElement.id]?.[event.key] ?? KEYS.any[event.key];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
  byId("spoken").textContent = byId(byId("card").hidden ? "totals" : "card").innerText;
});

byId("map").addEventListener("pointermove", (event) => point(map.at(event.offsetX, event.offsetY), event));
byId("map").addEventListener("click", (event) => {
  const tile = map.at(event.offsetX, event.offsetY);
  enter(tile && childAbove(tile.part));
});
byId("chart").addEventListener("pointermove", (event) => pointInChart(chart.at(event.offsetX, event.offsetY)));
for (const leaving of ["pointerleave", "blur"]) {
  byId("map").addEventListener(leaving, () => point(undefined));
  byId("chart").addEventListener(leaving, () => pointInChart(null));
}

/** @param {Event} event */
function personAt({ target }) {
  const button = target.closest("button");
  return button && Number(button.dataset.person);
}

for (const moving of ["pointerover", "pointerleave"]) {
  byId("people").addEventListener(moving, (event) => {
    if (hovered !== (hovered = personAt(event))) drawMap();
  });
}
byId("people").addEventListener("click", (event) => {
  [hovered, chosen] = [null, personAt(event) === chosen ? null : personAt(event)];
  drawMap();
});

addEventListener("change", ({ target }) => {
  if (target.name === "unit") {
    tree = buildTree(data, choice("unit"));
    [directory, child] = [tree.find(directory.path), -1];
  } else {
    chosen = null;
  }
  update();
});
byId("theme").addEventListener("click", switchTheme);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", update);
addEventListener("resize", update);

document.title = `${legible(data.title)} · weave owners`;
open(directory);
