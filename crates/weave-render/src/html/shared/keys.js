// Which key presses are the page's, and which belong to the browser or to a control.

/** The keys that a control with the focus needs for itself. */
const OF_CONTROLS = [
  { controls: "input", keys: /^(Arrow|Page|Home|End|Enter)/ },
  { controls: "button", keys: /^Enter/ },
  { controls: "input[type=search], dialog, dialog *", keys: /./ },
];

/**
 * Runs the action of each key that is pressed, wherever the focus is.
 * @param {(event: KeyboardEvent) => (() => void) | undefined} actionOf
 */
export function onKeys(actionOf) {
  addEventListener("keydown", (event) => {
    const { target, key, metaKey, ctrlKey, altKey } = event;
    // Many layouts type brackets with AltGr or Option. Alt with an arrow belongs to the browser.
    const isShortcut = metaKey || (ctrlKey && !altKey) || (altKey && !"[]{}".includes(key));
    const isTaken = OF_CONTROLS.some(
      ({ controls, keys }) =>
        target instanceof Element && target.matches(controls) && keys.test(key),
    );
    const action = isShortcut || isTaken ? undefined : actionOf(event);
    if (!action) return;
    event.preventDefault();
    action();
  });
}
