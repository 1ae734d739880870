// The page's place as an address, such as `#path=src&file=src/main.c&tint=age`.

/** @import { Place } from "../shared/address.js" */
/** @import { Page } from "./page.js" */
import { legible } from "../shared/format.js";
import { tell } from "../shared/toast.js";

/**
 * @param {Page} page
 * @returns {Place}
 */
export function placeOf({ data, home, directory, file, chosen, tint, count }) {
  const fields = new URLSearchParams();
  if (directory !== home) fields.set("path", directory.path);
  if (file) fields.set("file", file.path);
  if (chosen !== undefined) fields.set("owner", keyOf(data.people[chosen]));
  tint.addTo(fields);
  count.addTo(fields);
  return { fields };
}

/**
 * @param {Page} page
 * @param {Place} place
 */
export function returnTo(page, { fields }) {
  page.tint.set(fields.get("tint"));
  page.count.set(fields.get("count"));
  const person = page.data.people.findIndex((each) => keyOf(each) === fields.get("owner"));
  page.chosen = person < 0 ? undefined : person;
  const [path, file] = [fields.get("path") ?? undefined, fields.get("file") ?? undefined];
  page.recount(path, file);
  const wanted = (file ?? path ?? "").replace(/\/$/, "");
  if (page.tree.find(wanted).path.toWellFormed() !== wanted)
    tell(`This page counts nothing in ${legible(wanted, 80)}.`);
}

/**
 * Two people may share a name, or an address, but not both.
 * @param {[name: string, email: string]} person
 */
function keyOf([name, email]) {
  return `${name} ${email}`.toWellFormed();
}
