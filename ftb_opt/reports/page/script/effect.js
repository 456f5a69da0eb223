// The words below the map on what has failed, and what that takes away.
import { addHtml, byId, counted, figure } from "./dom.js";
import { titleOf } from "./network.js";

const MOST_LISTED = 40;

function listed(names, count = names.length) {
  const shown = names.slice(0, MOST_LISTED);
  return shown.join(", ") + (count > shown.length ? ` and ${figure(count - shown.length)} more` : "");
}

function harmWords(net, { lost, count, isSure }, names) {
  if (net.grid) {
    if (!count) return net.sites.some((bus) => bus.isTerminal) ? "Every target is observed." : "Every bus is observed.";
    if (isSure) return `Unobserved: ${counted(count, "bus")}: ${listed(names, count)}.`;
    const caveat = "Zero injection may still determine them, which this page cannot work out.";
    return `No unit sees ${counted(count, "bus")}: ${listed(names)}. ${caveat}`;
  }
  if (!count)
    return net.hasShortfall ? "Nothing more is cut off than the top of the page says." : "Nothing is cut off.";
  const noun = net.sites.some((site) => site.side < 0) ? "terminal" : "site";
  const drawn = lost.reduce((sum, site) => sum + (site.demand ?? 0), 0);
  const demand = net.sites.some((site) => site.demand) ? ` with a demand of ${figure(drawn)}` : "";
  return `Cut off: ${counted(count, noun)}${demand}: ${listed(names)}.`;
}

// Thousands of names would make each click slow, so they are written out only when the reader asks.
// It is a button since a new <details> makes the browser check the style of every row on the page.
function addWholeList(effect, title, names) {
  if (names.length <= MOST_LISTED) return;
  const place = addHtml(effect, "div", { class: "on-screen" });
  const button = addHtml(place, "button", { "aria-expanded": false }, `${title} (${figure(names.length)})`);
  const list = addHtml(place, "p");
  button.addEventListener("click", () => {
    const isOpening = !list.textContent;
    list.textContent = isOpening ? names.join(", ") : "";
    button.setAttribute("aria-expanded", isOpening);
  });
}

export function describeEffect(net, { failed, harm, route }) {
  const effect = byId("effect");
  const causes = [...failed].map((thing) => titleOf(net, thing));
  const names = [...harm.lost].sort((a, b) => (b.demand ?? 0) - (a.demand ?? 0)).map((site) => site.name);
  effect.replaceChildren();
  addHtml(
    effect,
    "p",
    {},
    `${causes.length ? `Failed: ${listed(causes)}.` : "Nothing has failed."} ${harmWords(net, harm, names)}`,
  );
  if (route.length) addHtml(effect, "p", {}, "A chain of large dots marks the way round.");
  addWholeList(effect, "All that has failed", causes);
  addWholeList(effect, net.grid ? "The buses by name" : "All that is cut off", names);
  effect.className = "";
  if (harm.count) effect.className = harm.isSure ? "bad" : "open";
}
