// The scale bar, in the lower left corner.
import { addSvg, figure } from "./dom.js";

const LONGEST_BAR = 110;
const INSET = 10;

// Returns the box that names must keep clear of.
export function drawScale(svg, net, view) {
  if (!net.scale) return [0, 0, 0, 0];
  const perPixel = net.scale.length / view.scale;
  const power = 10 ** Math.floor(Math.log10(LONGEST_BAR * perPixel));
  const length = power * [5, 2, 1].find((factor) => factor === 1 || factor * power <= LONGEST_BAR * perPixel);
  const isInKilometres = net.scale.unit === "m" && length >= 1000;
  const words = isInKilometres ? `${figure(length / 1000)} km` : `${figure(length)} ${net.scale.unit}`;
  const bottom = view.height - INSET;
  addSvg(svg, "path", { class: "scale", d: `M${INSET} ${bottom - 5}v5h${length / perPixel}v-5` });
  addSvg(svg, "text", { class: "scale-words", x: INSET + 4, y: bottom - 8 }, words);
  return [0, bottom - 22, INSET + Math.max(LONGEST_BAR, 7 * words.length), view.height];
}
