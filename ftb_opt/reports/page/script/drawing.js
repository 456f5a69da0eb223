// The map in two layers: the network, which changes only with the view, and what has failed in it.
import { linksDown } from "./harm.js";
import { bar, circle, course, cross, diamond, paint, square, triangle } from "./marks.js";

const BEYOND = 200; // Pixels around the frame are drawn too, so that a drag does not pull in a blank.
const LARGEST_DOT = 4;
const SMALLEST_DOT = 2;
const MOST_LARGE_MARKS = 300;

// The dots of sites shrink where links are short or sites are many, and go before they bury the links.
function detailOf(view, links, sites) {
  const used = view.within(links).filter((link) => link.role !== "unused");
  const lengths = Float64Array.from(used, (link) => link.length * view.scale).sort();
  const typical = lengths.length ? lengths[lengths.length >> 1] : Infinity;
  const spacing = Math.sqrt((view.width * view.height) / (view.within(sites).length || 1));
  const dot = Math.round(2 * Math.min(LARGEST_DOT, typical / 5, spacing / 13)) / 2;
  return { dot, hasDots: dot >= SMALLEST_DOT, weight: Math.max(0.5, Math.min(1.5, typical / 8, spacing / 24)) };
}

export function drawNetwork(svg, net, view) {
  const [links, sites, units] = [net.links, net.sites, net.units].map((things) => view.within(things, BEYOND));
  const { dot, hasDots, weight } = detailOf(view, links, sites);

  function drawLinks(className, isWanted) {
    const outlines = links.filter(isWanted).map((link) => course(view, link));
    paint(svg, className, outlines);
  }

  function drawMarks(className, things, isWanted, shape, size) {
    const outlines = things.filter(isWanted).map((thing) => shape(view.placeOf(thing), size));
    paint(svg, className, outlines);
  }

  svg.replaceChildren();
  svg.style.setProperty("--weight", `${weight}px`);
  drawLinks("weak", (link) => link.isWeak);
  drawMarks("weak", [...sites, ...units], (each) => each.isWeak, circle, dot + 1.5 * weight);
  for (const role of ["unused", "installed", "added"]) drawLinks(`link ${role}`, (link) => link.role === role);
  if (hasDots) {
    const plain = sites.filter((site) => !site.isSource && !site.isTerminal);
    drawMarks(net.grid ? "bus" : "site", plain, (site) => !site.isUnplaced, net.grid ? bar : circle, dot);
    drawMarks("unplaced", plain, (site) => site.isUnplaced, circle, dot);
  }
  const isTerminal = (site) => site.isTerminal;
  const hasTerminals = hasDots || sites.filter(isTerminal).length <= MOST_LARGE_MARKS;
  if (hasTerminals) drawMarks("terminal", sites, isTerminal, diamond, dot + 3);
  drawMarks("source", sites, (site) => site.isSource, square, 6);
  for (const role of ["installed", "added"]) {
    drawMarks(`unit ${role}`, units, (unit) => unit.role === role, square, Math.max(1.5, dot + 1));
  }
}

// Of marks that would cover each other, one is enough.
function thinned(places, size) {
  const cells = new Map(
    places.map((place) => [Math.round(place[0] / size) * 4096 + Math.round(place[1] / size), place]),
  );
  return [...cells.values()];
}

export function drawFailures(svg, view, { failed, harm, route }) {
  const courses = (links) => view.within(links, BEYOND).map((link) => course(view, link));
  const places = (things) => view.within(things, BEYOND).map((thing) => view.placeOf(thing));
  const down = courses([...new Set(linksDown(failed))]);
  const lost = places(harm.lost);
  svg.replaceChildren();
  paint(svg, "route", courses(route));
  paint(svg, "gone", down);
  paint(svg, "broken", down);
  const areMany = lost.length > MOST_LARGE_MARKS;
  const triangles = (areMany ? thinned(lost, 8) : lost).map((place) => triangle(place, areMany ? 2.5 : 6));
  paint(svg, areMany ? "cut many" : "cut", triangles);
  const crosses = places([...failed]).map((place) => cross(place, 6));
  paint(svg, "gone", crosses);
  paint(svg, "failed", crosses);
}

export function drawPointer(svg, view, thing) {
  svg.replaceChildren();
  if (thing?.line) paint(svg, "pointer", [course(view, thing)]);
  if (thing) paint(svg, "pointer ring", [circle(view.placeOf(thing), 10)]);
}
