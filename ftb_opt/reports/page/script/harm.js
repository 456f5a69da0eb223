// What some failed things take away. The answer has the sites that are `lost`, their `count`, and whether it `isSure`.
import { thingsOf } from "./network.js";

// The links that have failed, or whose site has.
export const linksDown = (failed) =>
  [...failed].flatMap((thing) => (thing.kind === "link" ? thing : (thing.links ?? [])));

// For each site, the first site of the piece that it is connected to.
function piecesOf(net, failed) {
  const parent = new Int32Array(net.sites.length).map((_, site) => site);
  const isDown = new Uint8Array(net.links.length);
  for (const link of linksDown(failed)) isDown[link.number] = 1;
  const root = (start) => {
    let site = start;
    while (parent[site] !== site) {
      parent[site] = parent[parent[site]];
      site = parent[site];
    }
    return site;
  };
  net.used.forEach((link) => {
    if (isDown[link.number]) return;
    const a = root(link.ends[0].number);
    const b = root(link.ends[1].number);
    parent[Math.max(a, b)] = Math.min(a, b);
  });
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
  living.forEach((site) => {
    counts[pieces[site.number]] += 1;
  });
  const largest = new Int32Array(pieces.length).fill(-1); // For each side, its piece.
  living.forEach(({ number, side }) => {
    const lead = largest[side] < 0 ? 1 : counts[pieces[number]] - counts[largest[side]];
    if (lead > 0 || (lead === 0 && pieces[number] < largest[side])) largest[side] = pieces[number];
  });
  return living.filter((site) => pieces[site.number] !== largest[site.side]);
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
