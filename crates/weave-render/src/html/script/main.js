// The page: its state, and what the keyboard and the pointer do to it.

/** @type {Data} */
const data = JSON.parse(byId("data").textContent ?? "");
const weave = new Weave(data);
const palette = new Palette(weave);
const slider = /** @type {HTMLInputElement} */ (byId("slider"));
const query = /** @type {HTMLInputElement} */ (byId("query"));
const listing = new Listing(new View(weave, weave.newest, "none"), palette, () => {
  overview.frame(listing);
  card.hide();
});
const card = new Card(listing);
let [timeline, overview] = [new Timeline(weave), new Overview()];

/**
 * The radio buttons of a group, and the index of the one that is on.
 * @param {string} name
 */
function choice(name) {
  const buttons = /** @type {HTMLInputElement[]} */ ([...document.getElementsByName(name)]);
  const index = buttons.findIndex((button) => button.checked);
  return { buttons, index, value: buttons[index].value };
}

/** @param {string} name */
function cycle(name) {
  const { buttons, index } = choice(name);
  buttons[(index + 1) % buttons.length].checked = true;
  update();
}

/** Shows what the controls ask for. */
function update() {
  const version = slider.valueAsNumber;
  const view = new View(weave, version, /** @type {Deleted} */ (choice("deleted").value));
  palette.byAuthor = choice("tint").value === "author";
  card.hide();
  const notice = noticeFor(view);
  if (notice) byId("notice").textContent = notice;
  byId("notice").hidden = !notice;
  listing.show(view);
  timeline.draw(view, palette);
  overview.draw(listing);
  overview.frame(listing);

  const { name, message, person, date } = describe(weave, version);
  const byline = [person, date].filter(Boolean).join(" · ");
  const number = `Version ${NUMBERS.format(version + 1)} of ${NUMBERS.format(weave.newest + 1)}`;
  byId("version-name").textContent = name;
  byId("version-message").textContent = message;
  byId("version-byline").textContent = byline;
  byId("version-number").textContent = number;
  slider.ariaValueText = `${number}: ${message}, ${byline}`;
  byId("totals").textContent = [
    counted(view.lineCount, "line"),
    counted(weave.newest + 1, "version"),
    counted(weave.people.length, "author"),
  ].join(" · ");
  byId("legend").replaceChildren(...palette.legend(view));
  byId("found").textContent = "";
}

/** @param {View} view */
function noticeFor(view) {
  if (view.rowCount === 0) return "The file is empty in this version.";
  const start = view.pieces(0, view.rowEnd(3)).slice(0, 100);
  const hasNul = start.some((piece) => weave.text.slice(piece.start, piece.end).includes("\0"));
  return hasNul
    ? "This is binary or UTF-16, so it is shown byte by byte, with a dot for each NUL."
    : "";
}

/** @param {number} version */
function goTo(version) {
  slider.value = String(version);
  update();
  byId("spoken").textContent = slider.ariaValueText;
}

/** The commit that the cursor stands for: the remover of deleted text, and otherwise the author. */
function commitAtCursor() {
  const { author = listing.view.version, remover = NOBODY } = listing.subject ?? {};
  if (remover !== NOBODY) return remover;
  // The page holds no other file's text, so there is nowhere to go.
  return author > weave.newest ? listing.view.version : author;
}

/**
 * Makes an action that moves the cursor, and then shows and speaks the commit under it.
 * @param {() => void} move
 */
function moving(move) {
  return () => {
    move();
    overview.frame(listing);
    if (!listing.subject) return;
    card.show(listing.subject);
    const tokens = listing.span < 0 ? "" : legible(listing.subject.element.textContent ?? "", 80);
    byId("spoken").textContent = `${tokens} ${card.element.innerText}`;
  };
}

/** @param {1 | -1} direction */
function goToChange(direction) {
  const position = listing.view.nextChange(listing.cursor, direction);
  if (position !== undefined) listing.reveal(position);
}

function showMore() {
  listing.limit *= 4;
  update();
}

function switchTheme() {
  document.documentElement.dataset.theme = isDark() ? "light" : "dark";
}

function showKeys() {
  /** @type {HTMLDialogElement} */ (byId("keys")).showModal();
}

/** @param {boolean} backwards */
function find(backwards) {
  const { view, anchor } = listing;
  if (!query.value) return;
  if (/^:\d+$/.test(query.value) && view.lineCount > 0) {
    const line = Math.max(1, Math.min(Number(query.value.slice(1)), view.lineCount));
    listing.reveal(view.linePieces(line - 1)[0].start);
    listing.choose(-1);
    return listing.element.focus();
  }
  const matches = view.find(query.value);
  const next = backwards ? countUpTo(matches, anchor - 1) - 1 : countUpTo(matches, anchor);
  const index = (next + matches.length) % matches.length;
  byId("found").textContent = matches.length ? `${index + 1} of ${matches.length}` : "No match";
  if (matches.length) listing.reveal(matches[index]);
}

/** @type {Map<string, () => void>} What each key does while the listing has the focus. */
const KEYS = new Map([
  ["ArrowUp", moving(() => listing.moveTo(listing.cursor - 1))],
  ["ArrowDown", moving(() => listing.moveTo(listing.cursor + 1))],
  ["PageUp", moving(() => listing.moveTo(listing.cursor - listing.pageRows))],
  ["PageDown", moving(() => listing.moveTo(listing.cursor + listing.pageRows))],
  ["Home", moving(() => listing.moveTo(0))],
  ["End", moving(() => listing.moveTo(Infinity))],
  ["ArrowLeft", moving(() => listing.choose(listing.span - 1))],
  ["ArrowRight", moving(() => listing.choose(listing.span + 1))],
  ["n", moving(() => goToChange(1))],
  ["p", moving(() => goToChange(-1))],
  ["[", () => goTo(listing.view.version - 1)],
  ["]", () => goTo(listing.view.version + 1)],
  ["{", () => goTo(0)],
  ["}", () => goTo(weave.newest)],
  ["Enter", () => goTo(commitAtCursor())],
  ["b", () => goTo(weave.versions[commitAtCursor()].parents[0] ?? commitAtCursor())],
  ["a", () => cycle("tint")],
  ["d", () => cycle("deleted")],
  ["m", showMore],
  ["t", switchTheme],
  ["/", () => (query.focus(), query.select())],
  ["?", showKeys],
  ["Escape", () => card.hide()],
]);

listing.element.addEventListener("keydown", (event) => {
  // Many layouts type brackets with AltGr or Option. Alt with an arrow belongs to the browser.
  const isShortcut =
    event.metaKey ||
    (event.ctrlKey && !event.altKey) ||
    (event.altKey && !"[]{}".includes(event.key));
  const action = isShortcut ? undefined : KEYS.get(event.key);
  if (!action) return;
  event.preventDefault();
  action();
});
listing.element.addEventListener("pointermove", (event) => {
  const isBlank = event.target instanceof Element && !event.target.closest(".span, .gutter");
  const found = isBlank || event.buttons ? undefined : listing.locate(event.target);
  if (found) card.show(found.subject, event.clientX - 24);
  else card.hide();
});
listing.element.addEventListener("click", (event) => {
  if (event.target instanceof Element && event.target.matches(".more")) return showMore();
  const found = listing.locate(event.target);
  if (!found) return;
  listing.moveTo(found.row);
  if (found.span >= 0) listing.choose(found.span);
  card.show(found.subject, event.clientX - 24);
});
listing.element.addEventListener("dblclick", ({ target }) => {
  if (target instanceof Element && target.closest(".gutter")) goTo(commitAtCursor());
});
listing.element.addEventListener("pointerleave", () => card.hide());
listing.element.addEventListener("blur", () => card.hide());

for (const type of /** @type {const} */ (["pointerdown", "pointermove"])) {
  byId("overview").addEventListener(type, (event) => {
    if (event.buttons !== 1) return;
    byId("overview").setPointerCapture(event.pointerId);
    const fraction = event.offsetY / overview.surface.height;
    listing.scrollTo(fraction * listing.view.rowCount * ROW_HEIGHT - listing.height / 2);
    overview.frame(listing);
  });
}

byId("overview").addEventListener("click", () => listing.element.focus());

query.addEventListener("keydown", (event) => {
  if (event.key === "Escape") listing.element.focus();
  if (event.key !== "Enter" || event.isComposing) return;
  event.preventDefault();
  find(event.shiftKey);
  overview.frame(listing);
});
byId("search").addEventListener("submit", (event) => event.preventDefault());
slider.addEventListener("input", update);
for (const group of document.querySelectorAll(".choice")) group.addEventListener("change", update);
byId("theme").addEventListener("click", switchTheme);
byId("help").addEventListener("click", showKeys);
new ResizeObserver(() => {
  [timeline, overview] = [new Timeline(weave), new Overview()];
  update();
}).observe(document.body);

const nameStart = data.path.lastIndexOf("/") + 1;
byId("folder").textContent = legible(data.path.slice(0, nameStart));
byId("file").textContent = legible(data.path.slice(nameStart));
document.title = `${legible(data.path)} · weave blame`;
slider.value = slider.max = String(weave.newest);
update();
listing.element.focus();
