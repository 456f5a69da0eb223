// Which thing a pixel means.
import { canFail, distance, touching } from "./network.js";

const ON_A_DOT = 7; // Within so many pixels, a site or a unit goes before the links that end there.

function distanceToSegment(point, from, to) {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const along = ((point[0] - from[0]) * dx + (point[1] - from[1]) * dy) / (dx * dx + dy * dy || 1);
  const share = Math.max(0, Math.min(1, along));
  return distance(point, [from[0] + share * dx, from[1] + share * dy]);
}

function nearest(things, gapOf) {
  let best = { thing: null, gap: Infinity };
  for (const thing of things) {
    const gap = gapOf(thing);
    if (gap < best.gap) best = { thing, gap };
  }
  return best;
}

// The nearest thing within `reach` pixels, or null. A finger needs more reach than a mouse.
export function thingAt(net, view, pixel, reach) {
  const point = view.toMap(pixel);
  const gapToLine = ({ line }) =>
    nearest(line.keys(), (at) => distanceToSegment(point, line[at], line[at + 1] ?? line[at])).gap;
  const margin = reach / view.scale;
  const near = touching(net.used, [point[0] - margin, point[1] - margin, point[0] + margin, point[1] + margin]);
  const link = nearest(near, (each) => gapToLine(each) * view.scale);
  const dot = nearest([...net.units, ...net.sites], (each) => distance(pixel, view.placeOf(each)));
  // On a link that is only a few pixels long, its middle must still mean the link.
  const isOnDot =
    dot.gap <= Math.min(Math.max(ON_A_DOT, reach / 2), ((link.thing?.length ?? Infinity) * view.scale) / 3);
  const { thing, gap } = isOnDot || dot.gap <= link.gap ? dot : link;
  if (gap > reach) return null;
  return canFail(net, thing) ? thing : (thing.units[0] ?? thing);
}
