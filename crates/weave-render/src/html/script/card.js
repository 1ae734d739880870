// The card that describes the commit under the pointer or the cursor.

class Card {
  element = byId("card");

  /** @param {Listing} listing */
  constructor(listing) {
    this.listing = listing;
  }

  /**
   * @param {Subject} subject
   * @param {number} [x] Where the pointer is. By default the card stands clear of the code.
   */
  show({ element: target, author, remover, line }, x = Infinity) {
    const role = line === undefined ? "Written" : `Line ${line + 1} last changed`;
    this.element.replaceChildren(...this.#section(role, author));
    if (remover !== NOBODY)
      this.element.append(element("hr", ""), ...this.#section("Removed", remover));
    this.element.hidden = false;
    this.listing.light(author);

    const { top, bottom } = target.getBoundingClientRect();
    const { offsetWidth: width, offsetHeight: height } = this.element;
    const fitsBelow = bottom + height + 48 < innerHeight;
    this.element.style.left = `${Math.max(8, Math.min(x, innerWidth - width - 56))}px`;
    this.element.style.top = `${Math.max(8, fitsBelow ? bottom + 8 : top - height - 8)}px`;
  }

  hide() {
    if (this.element.hidden) return;
    this.element.hidden = true;
    this.listing.light(NOBODY);
  }

  /**
   * @param {string} role
   * @param {number} version
   */
  #section(role, version) {
    const { view, palette } = this.listing;
    const { name, person, email, message, time, path } = describe(view.weave, version);
    const [initial = "?"] = person.toUpperCase();
    const avatar = tinted(element("i", "", initial), palette.personHue(version));
    avatar.ariaHidden = "true";
    return [
      element("p", "", `${role} ${time}`, element("code", "", name)),
      ...(path ? [element("p", "", "In", element("code", "", path))] : []),
      element("strong", "", message || "No message"),
      element("p", "", avatar, element("b", "", person || "Unknown author"), email),
    ];
  }
}
