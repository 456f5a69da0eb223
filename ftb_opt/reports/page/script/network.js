// The things on the map: sites, links, and on a grid its units. Each has a `kind`, a `name`, a `point` and a `box`.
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

// Those of the things whose boxes reach into this one.
export function touching(things, [left, top, right, bottom]) {
  return things.filter(({ box }) => box[2] >= left && box[0] <= right && box[3] >= top && box[1] <= bottom);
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

// The data leaves out what does not apply. Things of one kind get the same fields, which makes loops over them faster.
function siteOf({ name, point, side, demand, k, isSource, isTerminal, isUnplaced, isWeak }, number) {
  const roles = { side, demand, k, isSource, isTerminal, isUnplaced, isWeak };
  return { kind: "site", number, name, point, box: boxOf([point]), links: [], units: [], ...roles };
}

function linkOf({ name, caption, role, isWeak, line, ends: numbers }, number, sites) {
  const ends = numbers.map((end) => sites[end]);
  const link = { kind: "link", number, name, caption, role, isWeak, ends, line: line ?? ends.map((end) => end.point) };
  measureLink(link);
  return link;
}

export function readNetwork() {
  const net = JSON.parse(byId("network").textContent);
  net.sites = net.sites.map(siteOf);
  net.links = net.links.map((link, number) => linkOf(link, number, net.sites));
  net.used = net.links.filter((link) => link.role !== "unused");
  for (const link of net.used) {
    for (const end of new Set(link.ends)) end.links.push(link);
  }
  for (const unit of net.units) {
    const site = net.sites[unit.site];
    const lines = unit.lines?.map((line) => net.links[line]) ?? site.links;
    for (const line of unit.lines ? lines : []) line.role = "added";
    Object.assign(unit, { kind: "unit", site, lines, point: site.point, box: site.box, turn: site.units.length });
    site.units.push(unit);
  }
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
