// A group of radio buttons, of which the first is the default.

/** @template {string} Value */
export class Choice {
  #buttons;

  /** @param {string} name */
  constructor(name) {
    this.name = name;
    this.#buttons = /** @type {HTMLInputElement[]} */ ([...document.getElementsByName(name)]);
  }

  get #index() {
    return this.#buttons.findIndex((button) => button.checked);
  }

  get value() {
    return /** @type {Value} */ (this.#buttons[this.#index].value);
  }

  /** @param {string | null} value One that no button has means the default. */
  set(value) {
    (this.#buttons.find((button) => button.value === value) ?? this.#buttons[0]).checked = true;
  }

  /** Chooses the next value, as a click would. */
  cycle() {
    this.#buttons[(this.#index + 1) % this.#buttons.length].click();
  }

  /** @param {() => void} listener */
  onChange(listener) {
    for (const button of this.#buttons) button.addEventListener("change", listener);
  }

  /** @param {URLSearchParams} fields Gains the value, unless that is the default. */
  addTo(fields) {
    if (this.#index > 0) fields.set(this.name, this.value);
  }
}
