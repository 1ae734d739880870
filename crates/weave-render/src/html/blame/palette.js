// The hue of each version, by its age or by its author.

/** @import { Weave } from "./weave.js" */
import { element, tinted } from "../shared/dom.js";
import { legible } from "../shared/format.js";
import { AUTHOR_HUES, hueOfAge } from "../shared/theme.js";
import { LIVE, View } from "./view.js";
import { countUpTo } from "./weave.js";

const LEGEND_LENGTH = 8;

export class Palette {
  /** @param {Weave} weave */
  constructor(weave) {
    this.weave = weave;
    this.byAuthor = false;
    /** The times of the file's own versions, which place those of other files among them. */
    this.times = weave.versions.slice(0, weave.newest + 1).map(({ seconds }) => seconds);
    this.times.sort((a, b) => a - b);
    /** @type {number[]} */
    this.personHues = [];
    this.#shares(new View(weave, weave.newest, "none")).forEach(({ person }, place) => {
      this.personHues[person] = AUTHOR_HUES[place] ?? Math.round(place * 137.5) % 360;
    });
  }

  /**
   * Age goes by a version's place in the history, so that a quiet decade uses up no colours.
   * @param {number} version
   */
  hue(version) {
    if (this.byAuthor) return this.personHue(version);
    const { newest, versions } = this.weave;
    const place = version > newest ? countUpTo(this.times, versions[version].seconds) : version;
    return hueOfAge(place / (newest || 1));
  }

  /** @param {number} version */
  personHue(version) {
    return this.personHues[this.weave.versions[version].person];
  }

  /** @param {View} view */
  legend(view) {
    if (!this.byAuthor) return [element("li", "", "Older", element("i", "ramp"), "Newer")];
    const leaders = this.#shares(view)
      .slice(0, LEGEND_LENGTH)
      .filter(({ share }) => share > 0);
    return leaders.map(({ person, share }) => {
      const { name, email } = this.weave.people[person];
      const label = `${legible(name || email, 30)} ${Math.round(share * 100)}%`;
      return tinted(element("li", "", element("i", ""), label), this.personHues[person]);
    });
  }

  /**
   * How much of a version's text each person wrote, the most first.
   * @param {View} view
   */
  #shares(view) {
    const { weave } = this;
    const written = weave.people.map(() => 0);
    for (let run = 0; run < weave.runCount; run++) {
      if (view.states[run] !== LIVE) continue;
      written[weave.versions[weave.authors[run]].person] += weave.runLength(run);
    }
    const total = written.reduce((sum, length) => sum + length) || 1;
    const shares = written.map((length, person) => ({ person, share: length / total }));
    return shares.sort((a, b) => b.share - a.share);
  }
}
