// What the keys do.

/** @import { Page } from "./page.js" */
import { byId } from "../shared/dom.js";
import { onKeys } from "../shared/keys.js";

/** The presses that take the cursor across the chart. */
const CHART_STEPS = 50;

/** @type {(at: number, list: unknown[]) => number} */
const clamped = (at, list) => Math.min(Math.max(at, 0), list.length - 1);

/** @param {Page} page */
export function listenToKeys(page) {
  const inMap = (/** @type {number} */ by) => () => {
    const { children } = page.directory;
    const from = children.findIndex((child) =>
      (page.tile?.part ?? page.file)?.trail.includes(child),
    );
    const child = children[clamped(from + by, children)];
    page.point(page.map.tiles.find((tile) => tile.part === child));
  };
  const inChart = (/** @type {number} */ days, /** @type {number} */ bands) => () => {
    const { chart } = page;
    const { sample, band } = page.spot ?? { sample: Infinity, band: -bands };
    page.pointInChart({
      sample: clamped(sample + days * Math.ceil(chart.days.length / CHART_STEPS), chart.days),
      band: clamped(band + bands, chart.bands),
    });
  };

  /** @type {Record<"map" | "chart" | "any", Record<string, (() => void) | undefined>>} */
  const actions = {
    map: {
      ArrowRight: inMap(1),
      ArrowDown: inMap(1),
      ArrowLeft: inMap(-1),
      ArrowUp: inMap(-1),
      Enter: () => page.tile && page.open(page.tile.part),
    },
    chart: {
      ArrowRight: inChart(1, 0),
      ArrowLeft: inChart(-1, 0),
      ArrowUp: inChart(0, 1),
      ArrowDown: inChart(0, -1),
      Escape: () => page.pointInChart(undefined),
    },
    any: {
      Escape: () => page.leave(),
      Backspace: () => page.leave(),
      a: () => page.tint.cycle(),
      t: () => byId("theme").click(),
    },
  };
  onKeys(({ key }) => {
    const focus = document.activeElement?.id;
    const action =
      (focus === "map" || focus === "chart" ? actions[focus][key] : undefined) ?? actions.any[key];
    if (!action) return undefined;
    return () => {
      action();
      byId("spoken").textContent = byId(byId("card").hidden ? "totals" : "card").innerText;
    };
  });
}
