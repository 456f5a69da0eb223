// What some failed things take away. The answer has the sites that are `lost`, their `count`, and whether it `isSure`.
import { thingsOf } from "./network.js";

export const isDown = (link, failed) => failed.has(link) || failed.has(link.ends[0]) || failed.has(link.ends[1]);

// For each site, the first site of the piece that it is connected to.
function piecesOf(net, failed) {
  const parent = Int32Array.from(net.sites.keys());
  const root = (start) => {
    let site = start;
    while (parent[site] !== site) {
      parent[site] = parent[parent[site]];
      site = parent[site];
    }
    return site;
  };
  for (const link of net.used) {
    if (isDown(link, failed)) continue;
    const [a, b] = [root(link.ends[0].number), root(link.ends[1].number)];
    parent[Math.max(a, b)] = Math.min(a, b);
  }
  return parent.map((_, site) => root(site));
}

// What reaches no living source is cut off. Without sources, the piece that holds the most counts as the network.
function cutOff(net, failed) {
  const pieces = piecesOf(net, failed);
  const living = net.sites.filter((site) => site.side >= 0 && !failed.has(site));
  const sources = net.sites.filter((site) => site.isSource);
  if (sources.length) {
    const fed = new Set(sources.filter((site) => !failed.has(site)).map((site) => pieces[site.number]));
    return living.filter((site) => !fed.has(pieces[site.number]));
  }
  const counts = new Int32Array(pieces.length);
  for (const site of living) counts[pieces[site.number]] += 1;
  const standing = (site) => counts[pieces[site.number]] * pieces.length - pieces[site.number];
  const best = new Map();
  for (const site of living) best.set(site.side, Math.max(best.get(site.side) ?? 0, standing(site)));
  return living.filter((site) => standing(site) < best.get(site.side));
}

// A unit sees its bus, and both ends of each working line that it measures.
function unseen(net, failed) {
  const seen = new Set();
  for (const unit of net.units.filter((each) => !failed.has(each))) {
    const lines = unit.lines.filter((line) => !failed.has(line));
    for (const bus of [unit.site, ...lines.flatMap((line) => line.ends)]) seen.add(bus);
  }
  return net.sites.filter((bus) => bus.side >= 0 && !seen.has(bus));
}

const surely = (lost, count = lost.length) => ({ lost, count, isSure: true });

// Zero injection may determine a bus that no unit sees. Only the audit knows that, and only for what it has examined.
function unobserved(net, failed) {
  const { grid } = net;
  const lost = unseen(net, failed);
  if (!grid.infers || !lost.length) return surely(lost);
  const isThisFailure = (things) => things.length === failed.size && things.every((thing) => failed.has(thing));
  const spot = grid.spots.find((each) => isThisFailure(thingsOf(net, each)));
  if (spot) return surely(thingsOf(net, { sites: spot.lost }), spot.count);
  const lineCount = [...failed].filter((thing) => thing.kind === "link").length;
  const isSurvived = lineCount ? grid.survivesLine && failed.size === 1 : failed.size <= grid.survivesUnits;
  const wasExamined = !grid.safeUnits.some((at) => failed.has(net.units[at]));
  return isSurvived && wasExamined ? surely([]) : { lost, count: lost.length, isSure: false };
}

export const harmOf = (net, failed) => (net.grid ? unobserved(net, failed) : surely(cutOff(net, failed)));
