// What the mouse and a finger do. A card follows the mouse, but stays where a finger has left it.

/** @import { Page } from "./page.js" */
import { byId, within } from "../shared/dom.js";

/** A file smaller than this many pixels cannot be hit by a finger, so a tap opens its directory. */
const LEAST_TAPPED = 20;

/** @param {Page} page */
export function listenToPointer(page) {
  const [map, chart, people, years] = ["map", "chart", "people", "years"].map(byId);
  let isTouch = false;
  /** @type {(target: HTMLElement, type: "pointermove" | "pointerleave", listener: (event: PointerEvent) => void) => void} */
  const onMouse = (target, type, listener) =>
    target.addEventListener(type, (event) => event.pointerType === "touch" || listener(event));

  const putAway = () => {
    if (page.tile) page.point(undefined);
    if (page.spot) page.pointInChart(undefined);
  };
  addEventListener("pointerdown", (event) => {
    isTouch = event.pointerType === "touch";
    if (isTouch && !within(event, "#card")) putAway();
  });
  for (const area of [map, chart, years]) {
    onMouse(area, "pointerleave", putAway);
    area.addEventListener("focusout", () => isTouch || putAway());
  }
  addEventListener("keydown", () => (isTouch = false));

  onMouse(map, "pointermove", ({ offsetX: x, offsetY: y }) =>
    page.point(page.map.at(x, y), { x, y }),
  );
  map.addEventListener("click", ({ offsetX: x, offsetY: y }) => {
    const tile = page.map.at(x, y);
    if (!tile) return;
    const { part, width, height } = tile;
    const isTiny =
      isTouch && Math.min(width, height) < LEAST_TAPPED && part.parent !== page.directory;
    if (part.isFile && isTiny) return page.open(part.parent ?? part);
    page.open(part === page.file && !isTouch ? page.directory : part);
    if (part.isFile)
      page.point(
        page.map.tiles.find((each) => each.part === part),
        { x, y },
        isTouch,
      );
  });

  const inChart = (/** @type {MouseEvent} */ { offsetX, offsetY }) =>
    page.pointInChart(page.chart.at(offsetX, offsetY));
  chart.addEventListener("pointermove", inChart);
  chart.addEventListener("click", inChart);

  const inYears = (/** @type {Event} */ event) => {
    const band = within(event, "button")?.dataset.band;
    if (band) page.pointInChart({ sample: page.chart.days.length - 1, band: Number(band) });
  };
  onMouse(years, "pointermove", inYears);
  years.addEventListener("click", inYears);

  const personAt = (/** @type {Event} */ event) => {
    const person = within(event, ".owner")?.dataset.person;
    return person ? Number(person) : undefined;
  };
  const hover = (/** @type {Event} */ event) => {
    const person = personAt(event);
    if (person === page.hovered) return;
    page.hovered = person;
    page.drawMap();
  };
  onMouse(people, "pointermove", hover);
  onMouse(people, "pointerleave", hover);
  people.addEventListener("click", (event) => {
    const person = personAt(event);
    if (person !== undefined) page.choose(person === page.chosen ? undefined : person);
  });
}
