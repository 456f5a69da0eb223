// The outline of each mark, as SVG path data. Every meaning has a shape of its own, so that none rests on colour.
import { addSvg } from "./dom.js";

const MARKS_PER_PATH = 100; // A browser paints many short paths far faster than one long one.
const LEAST_STEP = 1.5; // Pixels. Bends that are closer appear as the reader zooms in.

const tenths = (value) => Math.round(value * 10) / 10;
const pair = (x, y) => `${tenths(x)} ${tenths(y)}`;

export const circle = ([x, y], r) => `M${pair(x - r, y)}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
export const square = ([x, y], r) => `M${pair(x - r, y - r)}h${2 * r}v${2 * r}h${-2 * r}z`;
export const diamond = ([x, y], r) => `M${pair(x - r, y)}l${r} ${-r}l${r} ${r}l${-r} ${r}z`;
export const triangle = ([x, y], r) => `M${pair(x, y - 1.2 * r)}l${r} ${1.9 * r}h${-2 * r}z`;
export const cross = ([x, y], r) => `M${pair(x - r, y - r)}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}`;
export const bar = ([x, y], r) => `M${pair(x - 2 * r, y - r / 2)}h${4 * r}v${r}h${-4 * r}z`;

export function course(view, { line }) {
  let [lastX, lastY] = view.toScreen(line[0]);
  let path = `M${pair(lastX, lastY)}`;
  for (let at = 1; at < line.length; at++) {
    const [x, y] = view.toScreen(line[at]);
    if (at < line.length - 1 && Math.abs(x - lastX) + Math.abs(y - lastY) < LEAST_STEP) continue;
    path += `L${pair(x, y)}`;
    [lastX, lastY] = [x, y];
  }
  return path;
}

export function paint(svg, className, outlines) {
  for (let at = 0; at < outlines.length; at += MARKS_PER_PATH) {
    addSvg(svg, "path", { class: className, d: outlines.slice(at, at + MARKS_PER_PATH).join("") });
  }
}

// The samples of the map's key.
export function paintKey() {
  const centre = [13, 8];
  const shapes = {
    bus: bar,
    unit: square,
    source: square,
    terminal: diamond,
    unplaced: circle,
    halo: circle,
    cut: triangle,
    failed: cross,
  };
  for (const svg of document.querySelectorAll("[data-mark]")) {
    const { mark } = svg.dataset;
    const shape = shapes[mark.split(" ")[0]];
    paint(svg, mark, [shape ? shape(centre, mark === "bus" ? 4 : 5) : "M5 8h16"]);
    if (mark === "weak") paint(svg, "link installed", ["M5 8h16"]);
  }
}
