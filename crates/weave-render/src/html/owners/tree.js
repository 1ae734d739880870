// The files as a tree, with what each person wrote below each node.

/**
 * @typedef {object} Data
 * @property {string} title
 * @property {[name: string, email: string][]} people
 * @property {[path: string, credits: number[]][]} files Four numbers a credit: person, year, lines, tokens.
 * @property {[year: number, changes: number[]][]} years Two numbers a change: the day, and the tokens gained.
 */

class Part {
  /**
   * @param {string} name
   * @param {Part | null} parent
   */
  constructor(name, parent) {
    this.name = name;
    this.parent = parent;
    /** @type {Part[]} The largest first. */
    this.children = [];
    /** @type {Map<number, number>} How much each person wrote. */
    this.people = new Map();
    this.size = 0;
    this.files = 0;
    /** The sum of the years of all that is counted. */
    this.years = 0;
  }

  /** @returns {Part[]} From the top down to this one. */
  get trail() {
    return this.parent ? [...this.parent.trail, this] : [this];
  }

  get path() {
    const names = this.trail.map((part) => part.name);
    return names.slice(1).join("/");
  }

  get meanYear() {
    return this.years / this.size;
  }

  /** Each person with their amount, the largest first. */
  get owners() {
    return (this.ranked ??= [...this.people].sort((a, b) => b[1] - a[1] || a[0] - b[0]));
  }

  /**
   * The deepest directory on the way to `path`.
   * @param {string} path
   * @returns {Part}
   */
  find(path) {
    const [name, ...rest] = path.split("/");
    const child = this.children.find((part) => part.name === name && part.children.length > 0);
    return child ? child.find(rest.join("/")) : this;
  }
}

/**
 * @param {Data} data
 * @param {string} unit "line" or "token".
 */
function buildTree(data, unit) {
  const top = new Part(data.title, null);
  const directories = new Map([["", top]]);
  const column = unit === "line" ? 2 : 3;
  /** @param {string} path */
  const add = (path) => {
    const slash = path.lastIndexOf("/");
    const above = path.slice(0, Math.max(slash, 0));
    if (!directories.has(above)) directories.set(above, add(above));
    const part = new Part(path.slice(slash + 1), directories.get(above));
    part.parent.children.push(part);
    return part;
  };
  for (const [path, credits] of data.files) {
    if (!credits.some((amount, at) => at % 4 === column && amount > 0)) continue;
    for (const part of add(path).trail) {
      part.files++;
      for (let at = 0; at < credits.length; at += 4) {
        const [person, amount] = [credits[at], credits[at + column]];
        if (amount > 0) part.people.set(person, (part.people.get(person) ?? 0) + amount);
        part.size += amount;
        part.years += amount * credits[at + 1];
      }
    }
  }
  for (const part of directories.values()) part.children.sort((a, b) => b.size - a.size);
  return top;
}

/** The colours of people and years, which stay the same wherever the map is opened. */
class Colors {
  /**
   * @param {Part} top
   * @param {number[]} years All that the page names, ascending.
   */
  constructor(top, years) {
    this.leaders = top.owners.slice(0, AUTHOR_HUES.length).map(([person]) => person);
    [this.oldest, this.newest] = [years[0] ?? 0, years.at(-1) ?? 0];
  }

  /**
   * A colour between the page's own, at strength 0, and the full hue. No hue is grey.
   * @param {number | undefined} hue
   */
  tint(hue, strength = 1) {
    const [from, to] = isDark() ? [0.3, 0.72] : [0.95, 0.76];
    const reach = hue === undefined ? 0.6 * strength : strength;
    const chroma = hue === undefined ? 0.015 : 0.01 + 0.125 * strength;
    return `oklch(${(from + (to - from) * reach).toFixed(3)} ${chroma.toFixed(3)} ${hue ?? 265})`;
  }

  /** @param {number} person */
  ofPerson(person, strength = 1) {
    return this.tint(AUTHOR_HUES[this.leaders.indexOf(person)], strength);
  }

  /** @param {number} year */
  ofYear(year, strength = 1) {
    const age = (year - this.oldest) / (this.newest - this.oldest || 1);
    const hue = OLDEST_HUE + (NEWEST_HUE - OLDEST_HUE) * Math.min(Math.max(age, 0), 1);
    return this.tint(Math.round(hue), strength);
  }
}
