// Searching a list and unfolding it. An item that is "away" is hidden on a screen, and printed all the same.
import { addHtml, figure, searchable } from "./dom.js";

const MOST_WITHOUT_SEARCH = 5;
const LEAST_SHOWN = 100; // Of the matches of a search.
const MORE_AT_ONCE = 1000;

class List {
  constructor(listing) {
    this.container = listing.querySelector(".items");
    this.items = [...this.container.children];
    this.matches = this.items;
    this.shown = this.items.filter((item) => !item.classList.contains("away"));
    this.firstCount = this.shown.length;
    this.texts = null;
    this.tabStop = null;
    if (this.items.length > MOST_WITHOUT_SEARCH) this.addControls(listing);
    this.container.addEventListener("keydown", (event) => this.step(event));
    this.container.addEventListener("focusin", (event) => this.makeTabStop(event.target));
    this.show(this.firstCount);
  }

  addControls(listing) {
    const label = `Search: ${listing.dataset.title}`;
    const box = addHtml(listing, "input", { type: "search", placeholder: "Search this list", "aria-label": label });
    listing.querySelector("h3").after(box);
    box.addEventListener("input", () => this.search(box.value));
    const foot = addHtml(listing, "p", { class: "controls on-screen" });
    this.status = addHtml(foot, "span", { role: "status" });
    this.more = addHtml(foot, "button");
    this.more.addEventListener("click", () => {
      this.show(this.shown.length + MORE_AT_ONCE);
      if (this.more.hidden) (this.tabStop ?? box).focus({ preventScroll: true });
    });
  }

  search(query) {
    const textOf = (item) =>
      [...item.childNodes].filter((cell) => cell.className !== "action").map((cell) => cell.textContent);
    this.texts ??= this.items.map((item) => searchable(textOf(item).join(" ")));
    const words = searchable(query).split(/\s+/).filter(Boolean);
    this.matches = this.items.filter((_, at) => words.every((word) => this.texts[at].includes(word)));
    this.isSearched = words.length > 0;
    this.show(this.isSearched ? LEAST_SHOWN : this.firstCount);
  }

  show(count) {
    const wanted = new Set(this.matches.slice(0, count));
    for (const item of this.shown) item.classList.toggle("away", !wanted.has(item));
    for (const item of wanted) item.classList.remove("away");
    this.shown = [...wanted];
    this.makeTabStop(this.buttons()[0]);
    if (this.status) this.describe();
  }

  describe() {
    const hidden = this.matches.length - this.shown.length;
    const sentences = [
      this.isSearched && `Matches: ${figure(this.matches.length)} of ${figure(this.items.length)}.`,
      hidden && `The first ${figure(this.shown.length)} of ${figure(this.matches.length)} are shown.`,
    ];
    this.status.textContent = sentences.filter(Boolean).join(" ");
    this.more.hidden = !hidden;
    this.more.textContent = hidden > MORE_AT_ONCE ? `List ${figure(MORE_AT_ONCE)} more` : "List all";
  }

  buttons() {
    return this.shown.map((item) => item.querySelector("button")).filter(Boolean);
  }

  // A list is one tab stop however long it is, and the arrow keys move within it.
  makeTabStop(button) {
    if (this.tabStop) this.tabStop.tabIndex = -1;
    this.tabStop = button;
    if (button) button.tabIndex = 0;
  }

  step(event) {
    const buttons = this.buttons();
    const at = buttons.indexOf(event.target);
    const target = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: buttons.length - 1 }[event.key];
    if (!buttons[target]) return;
    event.preventDefault();
    buttons[target].focus();
  }
}

export function setUpLists() {
  for (const listing of document.querySelectorAll(".listing")) new List(listing);
}
