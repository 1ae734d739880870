// Starts the page, and connects its controls.

/** @import { Data } from "./tree.js" */
import { byId, pageData } from "../shared/dom.js";
import { legible } from "../shared/format.js";
import { SYSTEM_IS_DARK, restoreTheme, switchTheme } from "../shared/theme.js";
import { listenToKeys } from "./keyboard.js";
import { Page } from "./page.js";
import { listenToPointer } from "./pointer.js";

restoreTheme();
const page = new Page(/** @type {Data} */ (pageData()));
document.title = `${legible(page.data.title)} · weave owners`;

listenToKeys(page);
listenToPointer(page);
page.tint.onChange(() => {
  page.chosen = undefined;
  page.draw();
  page.address.step("mode");
});
page.count.onChange(() => {
  page.recount(page.directory.path, page.file?.path);
  page.address.step("mode");
});
byId("theme").addEventListener("click", () => {
  switchTheme();
  page.draw();
});
SYSTEM_IS_DARK.addEventListener("change", () => page.draw());

// A phone's window changes its height as it scrolls, which must not take the card away.
const sizeOfMap = () => [byId("map").clientWidth, byId("map").clientHeight].join();
page.address.read();
let drawnSize = sizeOfMap();
addEventListener("resize", () => {
  if (sizeOfMap() !== drawnSize) page.draw();
  drawnSize = sizeOfMap();
});
byId("map").focus({ preventScroll: true, focusVisible: false });
