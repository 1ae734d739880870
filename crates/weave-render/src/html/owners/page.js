// The page's state, and the moves that change it.

/** @import { Spot } from "./chart.js" */
/** @import { Tile } from "./layout.js" */
/** @import { Data, Part } from "./tree.js" */
import { Address } from "../shared/address.js";
import { Choice } from "../shared/choice.js";
import { byId, byIdAs } from "../shared/dom.js";
import { counted, legible } from "../shared/format.js";
import { AUTHOR_HUES } from "../shared/theme.js";
import { bandCard, partCard, showCard } from "./cards.js";
import { Chart } from "./chart.js";
import { Colors } from "./colors.js";
import { TreeMap } from "./map.js";
import { legendOf, ownerRows, trailOf, yearRows } from "./panels.js";
import { placeOf, returnTo } from "./place.js";
import { buildTree, withOnlyChildren } from "./tree.js";

export class Page {
  /** @type {Choice<"owner" | "age">} */
  tint = new Choice("tint");
  /** @type {Choice<"line" | "token">} */
  count = new Choice("count");
  map = new TreeMap(byIdAs("tiles", HTMLCanvasElement));
  /** @type {Part | undefined} The file whose owners are listed, in place of the directory's. */
  file;
  /** @type {number | undefined} The person whose share tints the map. */
  chosen;
  /** @type {number | undefined} The person under the mouse, who does so meanwhile. */
  hovered;
  /** @type {Tile | undefined} What the card describes, in the map. */
  tile;
  /** @type {Spot | undefined} Or in the chart. */
  spot;
  listsAll = false;

  /** @param {Data} data */
  constructor(data) {
    this.data = data;
    const chart = (this.chart = new Chart(byIdAs("bands", HTMLCanvasElement), data.years));
    this.tree = buildTree(data, "line");
    this.directory = this.home;
    // A year with next to nothing in it may be a wrong clock, and gets no colour of its own.
    const years = chart.bands
      .filter(({ peak }) => peak > chart.most / 2000)
      .map(({ year }) => year);
    this.colors = new Colors(this.tree, years);
    /** @type {Address} */
    this.address = new Address(
      () => placeOf(this),
      (place) => returnTo(this, place),
    );
  }

  /** The first directory that holds a choice. */
  get home() {
    return withOnlyChildren(this.tree).part;
  }

  /** What the heading and the list of owners are about. */
  get subject() {
    const [only, other] = this.directory.children;
    return this.file ?? (only?.isFile && !other ? only : this.directory);
  }

  get person() {
    return this.hovered ?? this.chosen;
  }

  /**
   * Counts in the unit that the switch asks for, and opens what is nearest to the paths.
   * @param {string | undefined} path
   * @param {string | undefined} file
   */
  recount(path, file) {
    this.tree = buildTree(this.data, this.count.value);
    const inner = path ? this.tree.find(path) : this.home;
    const chosen = file ? this.tree.find(file) : inner;
    this.directory = inner.isFile && inner.parent ? inner.parent : inner;
    this.file = chosen.isFile && chosen.trail.includes(this.directory) ? chosen : undefined;
    this.draw();
  }

  /** @param {Part} part A directory to fill the map with, or a file to list the owners of. */
  open(part) {
    if (part.isFile) this.file = part;
    else [this.directory, this.file] = [withOnlyChildren(part).part, undefined];
    [this.hovered, this.listsAll] = [undefined, false];
    this.draw();
    byId("people").scrollTop = 0;
    byId("map").focus({ preventScroll: true, focusVisible: false });
    if (part.isFile) this.address.step("file");
    else this.address.jump();
  }

  /** Leaves the file, or else the directory. */
  leave() {
    const above = this.subject.trail.findLast((part) => part.size > this.subject.size);
    if (this.file || above) this.open(this.file || !above ? this.directory : above);
    else this.point(undefined);
  }

  /** @param {number | undefined} person */
  choose(person) {
    [this.hovered, this.chosen] = [undefined, person];
    this.drawMap();
    this.address.step("owner");
  }

  listAll() {
    const listed = byId("people").querySelectorAll(".owner").length;
    this.listsAll = true;
    this.draw();
    const next = byId("people").querySelectorAll(".owner").item(listed);
    if (next instanceof HTMLElement) next.focus({ preventScroll: true });
  }

  draw() {
    const { subject } = this;
    const { size, files, people, name, isFile } = subject;
    const totals = [
      counted(size, this.count.value),
      ...(isFile ? [] : [counted(files, "file")]),
      counted(people.size, "author"),
    ];
    byId("totals").textContent = totals.join(" · ");
    byId("trail").replaceChildren(...trailOf(this));
    byId("empty").hidden = !(byId("main").hidden = size === 0);
    if (size === 0) return;
    byId("people").replaceChildren(...ownerRows(this));
    byId("people-note").textContent = subject.parent
      ? `of ${legible(name, 40)}${isFile ? "" : "/"}`
      : "";
    byId("survival").hidden = this.chart.bands.length === 0;
    byId("years").replaceChildren(...yearRows(this));
    this.point(undefined);
    this.drawMap();
    this.pointInChart(undefined);
  }

  drawMap() {
    byId("legend").replaceChildren(...legendOf(this));
    this.map.draw(this.directory, (part) => this.#colorOf(part));
    const { file } = this;
    frame("chosen", file && this.map.tiles.findLast(({ part }) => file.trail.includes(part)));
    for (const button of byId("people").querySelectorAll("button")) {
      if (button.dataset.person)
        button.ariaPressed = String(Number(button.dataset.person) === this.chosen);
    }
  }

  /** @param {Part} part */
  #colorOf(part) {
    const { colors, person } = this;
    if (person !== undefined) {
      const hue = AUTHOR_HUES[colors.leaders.indexOf(person)] ?? AUTHOR_HUES[0];
      return colors.tint(hue, Math.sqrt((part.people.get(person) ?? 0) / part.size));
    }
    if (this.tint.value === "age") return colors.ofYear(part.meanYear);
    const [owner, amount] = part.owners[0];
    return colors.ofPerson(owner, 0.3 + (0.7 * amount) / part.size);
  }

  /**
   * Outlines a tile and shows its card, or with none, hides both.
   * @param {Tile | undefined} tile
   * @param {{x: number, y: number}} [at] Where in the map the card is to be. By default, mid-tile.
   */
  point(tile, at, hasButtons = false) {
    this.tile = tile;
    frame("outline", tile);
    byId("card").hidden = !tile;
    byId("map").classList.toggle("opens", tile?.part.isFile === false);
    if (!tile) return;
    const middle = { x: tile.x + tile.width / 2, y: tile.y + tile.height / 2 };
    showCard(partCard(this, tile.part, hasButtons), byId("map"), at ?? middle);
  }

  /** @param {Spot | undefined} spot */
  pointInChart(spot) {
    const { chart } = this;
    this.spot = spot;
    chart.draw(this.colors, spot);
    byId("card").hidden = !spot;
    byId("years")
      .querySelectorAll("button")
      .forEach((button, band) => {
        button.ariaCurrent = band === spot?.band ? "true" : null;
      });
    if (!spot) return;
    const [x, y] = [
      chart.x(chart.days[spot.sample]),
      chart.y(chart.bands[spot.band].tops[spot.sample]),
    ];
    showCard(bandCard(this, spot), byId("chart"), { x, y });
  }
}

/**
 * Lays an element of the map around a tile, or hides it.
 * @param {string} id
 * @param {Tile | undefined} tile
 */
function frame(id, tile) {
  byId(id).hidden = !tile;
  if (!tile) return;
  const { style } = byId(id);
  [style.left, style.top] = [`${tile.x - 1}px`, `${tile.y - 1}px`];
  [style.width, style.height] = [`${tile.width + 2}px`, `${tile.height + 2}px`];
}
