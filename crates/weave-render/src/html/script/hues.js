// The colours that both pages use.

/** Age runs from violet through green to orange, as in the legend's ramp. Red means removed. */
const [OLDEST_HUE, NEWEST_HUE] = [275, 45];

/** The leading authors get hues that are easy to tell apart. */
const AUTHOR_HUES = [255, 60, 155, 320, 200, 105, 290, 350];

function isDark() {
  const { theme } = document.documentElement.dataset;
  return theme ? theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
}
