// Starts the page, and connects its controls.

/** @import { Data } from "./weave.js" */
import { byId, byIdAs, pageData } from "../shared/dom.js";
import { legible } from "../shared/format.js";
import { restoreTheme, switchTheme } from "../shared/theme.js";
import { listenToKeys, showKeys } from "./keyboard.js";
import { Page } from "./page.js";
import { listenToPointer } from "./pointer.js";
import { copySelected, selected } from "./selection.js";

restoreTheme();
const page = new Page(/** @type {Data} */ (pageData()));
const slider = byIdAs("slider", HTMLInputElement);
slider.max = String(page.weave.newest);
document.title = `${legible(page.weave.path)} · weave blame`;

listenToKeys(page);
listenToPointer(page);
slider.addEventListener("input", () => page.show(slider.valueAsNumber));
slider.addEventListener("change", () => page.address.step("version"));
for (const choice of [page.tint, page.deleted]) {
  choice.onChange(() => {
    page.show();
    page.address.step("mode");
  });
}
byId("older").addEventListener("click", () => page.stepVersion(-1));
byId("newer").addEventListener("click", () => page.stepVersion(1));
byId("theme").addEventListener("click", switchTheme);
byId("help").addEventListener("click", showKeys);
document.addEventListener("copy", (event) => copySelected(event, page.listing));
document.addEventListener("selectionchange", () => {
  const had = page.hasSelection;
  page.hasSelection = selected(page.listing) !== undefined;
  if (page.hasSelection) page.address.step("cursor");
  else if (had) page.address.amend();
});
new ResizeObserver(() => page.resize()).observe(page.listing.element, { box: "border-box" });

history.scrollRestoration = "manual";
page.listing.element.focus();
page.address.read();
