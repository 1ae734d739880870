// Finding and making elements. Nothing here, or anywhere, parses data as markup.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 */
export function byIdAs(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${kind.name} #${id}`);
  return found;
}

/** @param {string} id */
export function byId(id) {
  return byIdAs(id, HTMLElement);
}

/** @returns {unknown} What the page was written to show. */
export function pageData() {
  return JSON.parse(byId("data").textContent);
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/**
 * @param {string} label
 * @param {() => void} action
 */
export function actionButton(label, action, className = "action") {
  const made = element("button", className, label);
  made.addEventListener("click", action);
  return made;
}

/**
 * @param {HTMLElement} target
 * @param {number} hue
 */
export function tinted(target, hue) {
  target.style.setProperty("--hue", String(hue));
  return target;
}

/**
 * The element of some kind that an event happened in.
 * @param {Event} event
 * @param {string} selector
 */
export function within({ target }, selector) {
  const found = target instanceof Element ? target.closest(selector) : null;
  return found instanceof HTMLElement ? found : undefined;
}

/** Whether the style sheets lay the page out for a phone. */
export function isNarrow() {
  return matchMedia("(max-width: 760px)").matches;
}
