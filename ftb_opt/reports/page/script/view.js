// Which part of the map fills a frame of some width and height, in pixels.
import { touching } from "./network.js";

const MARGIN = 36;
const CLOSEST = 1; // Pixels for each step of the map's points, which are whole numbers.
const UNIT_GAP = 12;

export class View {
  constructor(whole, width, height) {
    Object.assign(this, { whole, width, height });
    this.reset();
  }

  copy() {
    return Object.assign(new View(this.whole, this.width, this.height), this);
  }

  scaleFor([left, top, right, bottom], margin = MARGIN) {
    const across = (this.width - 2 * margin) / (right - left || 1);
    return Math.min(across, (this.height - 2 * margin) / (bottom - top || 1), CLOSEST);
  }

  get isWhole() {
    return this.scale <= this.scaleFor(this.whole);
  }

  // It zooms out no further than to the whole map, and the centre stays on that.
  moveTo([x, y], scale = this.scale) {
    const [left, top, right, bottom] = this.whole;
    this.scale = Math.max(this.scaleFor(this.whole), Math.min(scale, CLOSEST));
    this.centre = [Math.max(left, Math.min(x, right)), Math.max(top, Math.min(y, bottom))];
  }

  frame(box, scale = this.scaleFor(box)) {
    this.moveTo([(box[0] + box[2]) / 2, (box[1] + box[3]) / 2], scale);
  }

  reset() {
    this.frame(this.whole);
  }

  pan(dx, dy) {
    this.moveTo([this.centre[0] - dx / this.scale, this.centre[1] - dy / this.scale]);
  }

  // What is at the pixel `around` stays there.
  zoom(factor, around = [this.width / 2, this.height / 2]) {
    const fixed = this.toMap(around);
    this.moveTo(this.centre, this.scale * factor);
    const [x, y] = this.toScreen(fixed);
    this.pan(around[0] - x, around[1] - y);
  }

  toScreen(point) {
    const { centre, scale } = this;
    return [this.width / 2 + (point[0] - centre[0]) * scale, this.height / 2 + (point[1] - centre[1]) * scale];
  }

  toMap([x, y]) {
    const { centre, scale } = this;
    return [centre[0] + (x - this.width / 2) / scale, centre[1] + (y - this.height / 2) / scale];
  }

  // A unit stands above its bus, and several stand on each other.
  placeOf(thing) {
    const [x, y] = this.toScreen(thing.point);
    return thing.kind === "unit" ? [x, y - UNIT_GAP * (thing.turn + 1)] : [x, y];
  }

  // Those of the things that lie in the frame, or so many pixels around it.
  within(things, beyond = 0) {
    const [left, top] = this.toMap([-beyond, -beyond]);
    const [right, bottom] = this.toMap([this.width + beyond, this.height + beyond]);
    return touching(things, [left, top, right, bottom]);
  }
}
