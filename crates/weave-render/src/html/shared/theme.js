// Light or dark, and the colours that both pages use.

/** Age runs from violet through green to orange, as in the legend's ramp. Red means removed. */
const [OLDEST_HUE, NEWEST_HUE] = [275, 45];

/** The leading authors get hues that are easy to tell apart. */
export const AUTHOR_HUES = [255, 60, 155, 320, 200, 105, 290, 350];

export const SYSTEM_IS_DARK = matchMedia("(prefers-color-scheme: dark)");

/** @param {number} recency From 0 for the oldest to 1 for the newest. */
export function hueOfAge(recency) {
  return Math.round(OLDEST_HUE + (NEWEST_HUE - OLDEST_HUE) * Math.min(Math.max(recency, 0), 1));
}

export function isDark() {
  const { theme } = document.documentElement.dataset;
  return theme ? theme === "dark" : SYSTEM_IS_DARK.matches;
}

export function switchTheme() {
  const theme = (document.documentElement.dataset.theme = isDark() ? "light" : "dark");
  tabStorage()?.setItem("weave-theme", theme);
}

/** The theme is the reader's own, so it outlasts a reload but is no part of the address. */
export function restoreTheme() {
  const theme = tabStorage()?.getItem("weave-theme");
  if (theme === "light" || theme === "dark") document.documentElement.dataset.theme = theme;
}

function tabStorage() {
  try {
    return sessionStorage;
  } catch {
    // The browser's settings forbid it.
    return undefined;
  }
}
