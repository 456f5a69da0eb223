// Names on the map. The closer the view, the more there are, and none covers another.
import { addSvg } from "./dom.js";

const PIXELS_PER_NAME = 2400; // With less room than this for each site, only those that matter are named.
const MOST_NOTED = 30;
const MOST_CAPTIONED = 60; // Links in view, unless they are streets.
const LONGEST_NAME = 40;
const LINKS_OF_A_HUB = 6;
const HEIGHT = 14;
const GAP = 8;

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "12px system-ui, sans-serif"; // As in the style sheet.

const shortened = (name) => (name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name);

const overlap = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];

// The boxes that are `taken` by names, and those of the sites' `dots`.
class Room {
  constructor(view, taken, dots) {
    Object.assign(this, { view, taken, dots });
  }

  take(box, mayCoverDots = false) {
    const isInside = box[0] >= 0 && box[1] >= 0 && box[2] <= this.view.width && box[3] <= this.view.height;
    const covers = (other) => overlap(box, other);
    if (!isInside || this.taken.some(covers) || (!mayCoverDots && this.dots.some(covers))) return false;
    this.taken.push(box);
    return true;
  }
}

// The name takes the first side of its site that is free. Without one it is left out, unless the site is a hub.
function nameSite(svg, room, site) {
  const text = shortened(site.name) + (site.k === undefined ? "" : ` (k = ${site.k})`);
  const { width } = ruler.measureText(text);
  const [x, y] = room.view.placeOf(site);
  const lefts = [x + GAP, x - GAP - width, x - width / 2];
  const tops = [y - HEIGHT, y, y - GAP - HEIGHT, y + GAP];
  const boxes = tops.flatMap((top) => lefts.map((left) => [left, top, left + width, top + HEIGHT]));
  const isHub = site.isSource || site.links.length >= LINKS_OF_A_HUB;
  const box = boxes.find((each) => room.take(each)) ?? boxes.find((each) => isHub && room.take(each, true));
  if (box) addSvg(svg, "text", { x: box[0], y: box[3] - 3 }, text);
}

// A caption runs along its link, if that is nearly as long.
function captionLink(svg, room, link) {
  const text = shortened(link.caption);
  const { width } = ruler.measureText(text);
  if (link.length * room.view.scale < 0.8 * width + 2 * GAP) return false;
  const [from, to] = link.middle;
  const angle = Math.atan((to[1] - from[1]) / (to[0] - from[0] || 1e-9));
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const [alongX, alongY] = room.view.placeOf(link);
  const [x, y] = [alongX + (GAP + 2) * sin, alongY - (GAP + 2) * cos];
  const across = (width * cos + HEIGHT * Math.abs(sin)) / 2;
  const up = (width * Math.abs(sin) + HEIGHT * cos) / 2;
  if (!room.take([x - across, y - up, x + across, y + up])) return false;
  const transform = `translate(${x} ${y}) rotate(${(angle * 180) / Math.PI})`;
  addSvg(svg, "text", { class: "caption", y: 4, transform }, text);
  return true;
}

function notedSites(net, { failed, harm }, visible) {
  const few = (sites) => (sites.length <= MOST_NOTED ? sites : []);
  const ends = (links) => links.flatMap((link) => link.ends);
  return [
    ...[...failed].filter((thing) => thing.kind === "site"),
    ...visible.filter((site) => site.isSource || site.k !== undefined),
    ...(net.isStreetMap ? [] : few(harm.lost)),
    ...few(visible.filter((site) => site.isTerminal)),
    ...(net.isStreetMap ? [] : few(ends([...failed].filter((thing) => thing.kind === "link")))),
  ];
}

export function drawNames(svg, net, view, state, reserved) {
  const visible = view.within(net.sites);
  const most = net.isStreetMap ? MOST_NOTED / 2 : (view.width * view.height) / PIXELS_PER_NAME;
  const hasRoom = visible.length <= most;
  const byStanding = (a, b) => (b.demand ?? 0) - (a.demand ?? 0) || b.links.length - a.links.length;
  const noted = view.within(notedSites(net, state, visible)).slice(0, MOST_NOTED);
  // On a crowded map, hubs give the reader their bearings: those with a real name, and a grid's that have a unit.
  const isLandmark = (site) => site.links.length > 2 && (site.units.length > 0 || !/\d/.test(site.name));
  const isKnown = (site) => hasRoom || (!net.isStreetMap && isLandmark(site));
  const others = visible.filter(isKnown).sort(byStanding);
  const named = [...new Set([...noted, ...(hasRoom ? others : others.slice(0, most / 6))])];
  const dots = [...named, ...named.flatMap((site) => site.units)].map((thing) => view.placeOf(thing));
  const room = new Room(
    view,
    [reserved],
    dots.map(([x, y]) => [x - 5, y - 5, x + 5, y + 5]),
  );
  for (const site of named) nameSite(svg, room, site);
  const links = view.within(net.used);
  if (links.length > (net.isStreetMap ? 20 * MOST_CAPTIONED : MOST_CAPTIONED)) return;
  const written = new Set();
  for (const link of links.filter((each) => each.caption).sort((a, b) => b.length - a.length)) {
    if (!written.has(link.caption) && captionLink(svg, room, link)) written.add(link.caption);
  }
}
