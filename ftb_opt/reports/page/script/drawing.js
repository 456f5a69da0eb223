// The map in two layers: the network, which changes only with the view, and what has failed in it.
import { isDown } from "./harm.js";
import { bar, circle, course, cross, diamond, paint, square, triangle } from "./marks.js";

const BEYOND = 200; // Pixels around the frame are drawn too, so that a drag does not pull in a blank.
const LARGEST_DOT = 4;
const SMALLEST_DOT = 2;
const MOST_LARGE_MARKS = 300;

// The dots of sites shrink where links are short or sites are many, and go before they bury the links.
function detailOf(net, view) {
  const lengths = Float64Array.from(view.within(net.used), (link) => link.length * view.scale).sort();
  const typical = lengths.length ? lengths[lengths.length >> 1] : Infinity;
  const spacing = Math.sqrt((view.width * view.height) / (view.within(net.sites).length || 1));
  const dot = Math.round(2 * Math.min(LARGEST_DOT, typical / 5, spacing / 13)) / 2;
  return { dot, hasDots: dot >= SMALLEST_DOT, weight: Math.max(0.5, Math.min(1.5, typical / 8, spacing / 24)) };
}

export function drawNetwork(svg, net, view) {
  const { dot, hasDots, weight } = detailOf(net, view);
  const [links, sites, units] = [net.links, net.sites, net.units].map((things) => view.within(things, BEYOND));
  const courses = (isWanted) => links.filter(isWanted).map((link) => course(view, link));
  const marks = (things, shape, size) => things.map((thing) => shape(view.placeOf(thing), size));
  svg.replaceChildren();
  svg.style.setProperty("--weight", `${weight}px`);
  paint(
    svg,
    "weak",
    courses((link) => link.isWeak),
  );
  paint(
    svg,
    "weak",
    marks(
      [...sites, ...units].filter((each) => each.isWeak),
      circle,
      dot + 1.5 * weight,
    ),
  );
  for (const role of ["unused", "installed", "added"]) {
    paint(
      svg,
      `link ${role}`,
      courses((link) => link.role === role),
    );
  }
  const terminals = sites.filter((site) => site.isTerminal);
  if (hasDots) {
    const plain = sites.filter((site) => !site.isSource && !site.isTerminal);
    paint(
      svg,
      net.grid ? "bus" : "site",
      marks(
        plain.filter((site) => !site.isUnplaced),
        net.grid ? bar : circle,
        dot,
      ),
    );
    paint(
      svg,
      "unplaced",
      marks(
        plain.filter((site) => site.isUnplaced),
        circle,
        dot,
      ),
    );
  }
  if (hasDots || terminals.length <= MOST_LARGE_MARKS) paint(svg, "terminal", marks(terminals, diamond, dot + 3));
  paint(
    svg,
    "source",
    marks(
      sites.filter((site) => site.isSource),
      square,
      6,
    ),
  );
  for (const role of ["installed", "added"]) {
    paint(
      svg,
      `unit ${role}`,
      marks(
        units.filter((unit) => unit.role === role),
        square,
        Math.max(1.5, dot + 1),
      ),
    );
  }
}

// Of marks that would cover each other, one is enough.
function thinned(places, size) {
  const cells = new Map(
    places.map((place) => [Math.round(place[0] / size) * 4096 + Math.round(place[1] / size), place]),
  );
  return [...cells.values()];
}

export function drawFailures(svg, net, view, { failed, harm, route }) {
  const courses = (links) => view.within(links, BEYOND).map((link) => course(view, link));
  const places = (things) => view.within(things, BEYOND).map((thing) => view.placeOf(thing));
  const down = failed.size ? net.used.filter((link) => isDown(link, failed)) : [];
  const lost = places(harm.lost);
  svg.replaceChildren();
  paint(svg, "route", courses(route));
  paint(svg, "gone", courses(down));
  paint(svg, "broken", courses(down));
  if (lost.length <= MOST_LARGE_MARKS)
    paint(
      svg,
      "cut",
      lost.map((place) => triangle(place, 6)),
    );
  else
    paint(
      svg,
      "cut many",
      thinned(lost, 8).map((place) => triangle(place, 2.5)),
    );
  const crosses = places([...failed]).map((place) => cross(place, 6));
  paint(svg, "gone", crosses);
  paint(svg, "failed", crosses);
}

export function drawPointer(svg, view, thing) {
  svg.replaceChildren();
  if (thing?.line) paint(svg, "pointer", [course(view, thing)]);
  if (thing) paint(svg, "pointer ring", [circle(view.placeOf(thing), 10)]);
}
