// The map on the screen: its view, what has failed on it, and the thing that is pointed at.
import { addSvg, byId } from "./dom.js";
import { drawFailures, drawNetwork, drawPointer } from "./drawing.js";
import { describeEffect } from "./effect.js";
import { harmOf } from "./harm.js";
import { drawNames } from "./names.js";
import { boxOf, canFail, titleOf, tourOf } from "./network.js";
import { thingAt } from "./picking.js";
import { drawScale } from "./scale.js";
import { View } from "./view.js";

const PAUSE = 90; // Milliseconds without a move, after which the map is drawn anew.
const MOST_DRAWN_AT_ONCE = 400; // More links would delay the answer to a click, and so are drawn just after it.
const SPOT_MARGIN = 70; // Pixels around what is brought into view.

export class ScreenMap {
  constructor(net, frame) {
    Object.assign(this, { net, frame, pointed: null, tour: tourOf(net), sheet: byId("sheet") });
    this.state = { failed: new Set(), harm: null, route: [] };
    this.view = new View(net.box, frame.clientWidth, frame.clientHeight);
    // Each layer is painted apart, so that a click leaves the network's as it is.
    const layers = ["network", "failures", "pointer"].map((name) => [
      name,
      addSvg(this.sheet, "svg", { id: `${name}-layer`, class: "layer" }),
    ]);
    this.layers = {
      ...Object.fromEntries(layers),
      scale: addSvg(frame, "svg", { class: "layer", "aria-hidden": "true" }),
    };
  }

  redraw() {
    clearTimeout(this.timer);
    this.drawn = this.view.copy();
    this.sheet.style.transform = "";
    drawNetwork(this.layers.network, this.net, this.drawn);
    this.redrawScale();
    this.redrawFailures();
    drawPointer(this.layers.pointer, this.drawn, this.pointed);
  }

  redrawScale() {
    this.layers.scale.replaceChildren();
    this.scaleBox = drawScale(this.layers.scale, this.net, this.view);
  }

  redrawFailures() {
    drawFailures(this.layers.failures, this.drawn, this.state);
    drawNames(this.layers.failures, this.net, this.drawn, this.state, this.scaleBox);
  }

  // While the view moves, the drawing that is there follows it. That is quick on a map of any size.
  slide() {
    const [x, y] = this.view.toScreen(this.drawn.toMap([0, 0]));
    this.sheet.style.transform = `translate(${x}px, ${y}px) scale(${this.view.scale / this.drawn.scale})`;
    this.redrawScale();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.redraw(), PAUSE);
  }

  zoom(factor) {
    this.view.zoom(factor);
    this.slide();
  }

  reset() {
    this.view.reset();
    this.slide();
  }

  // A phone's browser resizes as it scrolls, and that must not undo the reader's zoom.
  resize() {
    const { clientWidth: width, clientHeight: height } = this.frame;
    const { view } = this;
    if (!width || (width === view.width && height === view.height)) return;
    const scale = view.isWhole ? 0 : view.scale;
    Object.assign(view, { width, height }).moveTo(view.centre, scale);
    this.redraw();
  }

  thingAt(pixel, reach) {
    return thingAt(this.net, this.view, pixel, reach);
  }

  pointAt(thing) {
    this.pointed = thing;
    const fate = this.state.failed.has(thing) ? ", failed" : "";
    byId("pointed").textContent = thing ? titleOf(this.net, thing) + fate : "";
    if (this.drawn) drawPointer(this.layers.pointer, this.drawn, thing);
  }

  step(direction) {
    const at = Math.max(this.tour.indexOf(this.pointed), direction > 0 ? -1 : 0);
    this.pointAt(this.tour.at((at + direction) % this.tour.length));
    this.view.moveTo(this.pointed.point);
    this.slide();
  }

  // The caller draws it, since the view may change too.
  setFailed(things, route = []) {
    const failed = new Set(things);
    Object.assign(this.state, { failed, route, harm: harmOf(this.net, failed) });
    describeEffect(this.net, this.state);
    this.pointAt(this.pointed);
  }

  togglePointed() {
    const { pointed } = this;
    if (!pointed || !canFail(this.net, pointed)) return;
    const others = [...this.state.failed].filter((thing) => thing !== pointed);
    this.setFailed(this.state.failed.has(pointed) ? others : [...others, pointed]);
    this.redrawFailures();
  }

  // They are shown with the sites around them, so that the reader sees where they are.
  bringIntoView(things) {
    const sites = things.flatMap((thing) => thing.ends ?? thing.site ?? thing);
    const around = sites.length > 4 ? [] : sites.flatMap((site) => site.links).flatMap((link) => link.line);
    const box = boxOf([...things.flatMap((thing) => thing.line ?? [thing.point]), ...around]);
    this.view.frame(box, this.view.scaleFor(box, Math.min(SPOT_MARGIN, this.view.width / 8)));
    if (this.view.within(this.net.used).length <= MOST_DRAWN_AT_ONCE) {
      this.redraw();
    } else {
      this.redrawFailures();
      this.slide();
    }
    this.frame.parentElement.scrollIntoView({ block: "nearest" });
    this.frame.focus({ preventScroll: true });
  }
}
