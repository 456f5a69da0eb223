// The things on the map: sites, links, and on a grid its units. Each has a `kind`, a `name` and a `point`.
import { byId } from "./dom.js";

// The left, top, right and bottom of some points.
export function boxOf(points) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    box[0] = Math.min(box[0], x);
    box[1] = Math.min(box[1], y);
    box[2] = Math.max(box[2], x);
    box[3] = Math.max(box[3], y);
  }
  return box;
}

export const distance = (a, b) => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);

// A link's point lies halfway along its line, on the segment that is its `middle`.
function measureLink(link) {
  const { line } = link;
  const lengths = line.slice(1).map((point, at) => distance(line[at], point));
  link.length = lengths.reduce((sum, length) => sum + length, 0);
  let rest = link.length / 2;
  let at = 0;
  while (at < lengths.length - 1 && rest > lengths[at]) rest -= lengths[at++];
  const [from, to] = [line[at], line[at + 1]];
  const share = rest / (lengths[at] || 1);
  link.middle = [from, to];
  link.point = [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
  link.box = boxOf(line);
}

export function readNetwork() {
  const net = JSON.parse(byId("network").textContent);
  net.sites.forEach((site, number) => {
    Object.assign(site, { kind: "site", number, links: [], units: [] });
  });
  for (const link of net.links) {
    link.kind = "link";
    link.ends = link.ends.map((end) => net.sites[end]);
    link.line ??= link.ends.map((end) => end.point);
    measureLink(link);
    if (link.role === "unused") continue;
    for (const end of new Set(link.ends)) end.links.push(link);
  }
  for (const unit of net.units) {
    const site = net.sites[unit.site];
    const lines = unit.lines?.map((line) => net.links[line]) ?? site.links;
    for (const line of unit.lines ? lines : []) line.role = "added";
    Object.assign(unit, { kind: "unit", site, lines, point: site.point, turn: site.units.length });
    site.units.push(unit);
  }
  net.used = net.links.filter((link) => link.role !== "unused");
  net.box = boxOf([...net.sites.map((site) => site.point), ...net.links.flatMap((link) => link.line)]);
  return net;
}

// The things that have these numbers, such as {links: [3, 4], sites: [0]}.
export function thingsOf(net, numbers) {
  return ["sites", "units", "links"].flatMap((kind) => (numbers[kind] ?? []).map((at) => net[kind][at]));
}

// Every thing once: each site, then its units and the links that start there.
export function tourOf(net) {
  return net.sites.flatMap((site) => [site, ...site.units, ...site.links.filter((link) => link.ends[0] === site)]);
}

export const canFail = (net, thing) => !(net.grid && thing.kind === "site");

export function titleOf(net, thing) {
  const nouns = net.grid ? { site: "bus", link: "line", unit: "unit" } : { site: "site", link: "link" };
  return `${nouns[thing.kind]} ${thing.name}`;
}
