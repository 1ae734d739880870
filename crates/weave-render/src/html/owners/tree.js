// The files as a tree, with what each person wrote below each node.

/**
 * @typedef {object} Data
 * @property {string} title
 * @property {[name: string, email: string][]} people
 * @property {[path: string, credits: number[]][]} files Four numbers a credit: person, year, lines, tokens.
 * @property {[year: number, changes: number[]][]} years Two numbers a change: the day, and the tokens gained.
 */

export class Part {
  /** @type {[person: number, amount: number][] | undefined} */
  #ranked;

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

  get isFile() {
    return this.parent !== null && this.children.length === 0;
  }

  get meanYear() {
    return this.years / this.size;
  }

  /** Each person with their amount, the largest first. */
  get owners() {
    return (this.#ranked ??= [...this.people].sort((a, b) => b[1] - a[1] || a[0] - b[0]));
  }

  /**
   * The part at `path`, or else the deepest on the way to it.
   * @param {string} path
   * @returns {Part}
   */
  find(path) {
    const [name, ...rest] = path.split("/");
    const child = this.children.find((part) => part.name.toWellFormed() === name.toWellFormed());
    return child ? child.find(rest.join("/")) : this;
  }
}

/**
 * @param {Data} data
 * @param {"line" | "token"} unit
 */
export function buildTree(data, unit) {
  const top = new Part(data.title, null);
  const directories = new Map([["", top]]);
  const column = unit === "line" ? 2 : 3;
  /** @type {(path: string) => Part} */
  const add = (path) => {
    const slash = path.lastIndexOf("/");
    const above = path.slice(0, Math.max(slash, 0));
    const parent = directories.get(above) ?? add(above);
    directories.set(above, parent);
    const part = new Part(path.slice(slash + 1), parent);
    parent.children.push(part);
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

/**
 * Passes through directories that hold just one other, and joins their names.
 * @param {Part} part
 */
export function withOnlyChildren(part) {
  let { name } = part;
  while (part.children.length === 1 && part.children[0].children.length > 0) {
    part = part.children[0];
    name += `/${part.name}`;
  }
  return { part, name };
}
