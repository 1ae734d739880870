// A short message that goes by itself.

import { byId } from "./dom.js";

/** Long enough to read two lines. */
const TOAST_MS = 5000;

let toastTimer = 0;

/** @param {string} message */
export function tell(message) {
  byId("toast").textContent = message;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => byId("toast").replaceChildren(), TOAST_MS);
}
