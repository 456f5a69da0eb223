// The map for printing: all of it, whatever the screen shows, with what has failed.
import { addSvg, byId } from "./dom.js";
import { drawFailures, drawNetwork } from "./drawing.js";
import { drawNames } from "./names.js";
import { drawScale } from "./scale.js";
import { View } from "./view.js";

// About the printable part of A4 and of Letter, in pixels, less the room for the key.
const PAPER_WIDTH = 680;
const PAPER_HEIGHTS = [260, 700];

function drawOnPaper(net, state) {
  const [left, top, right, bottom] = net.box;
  const natural = 60 + (PAPER_WIDTH * (bottom - top)) / (right - left || 1);
  const height = Math.round(Math.max(PAPER_HEIGHTS[0], Math.min(natural, PAPER_HEIGHTS[1])));
  const view = new View(net.box, PAPER_WIDTH, height);
  const paper = byId("paper");
  paper.setAttribute("viewBox", `0 0 ${PAPER_WIDTH} ${height}`);
  paper.replaceChildren();
  drawNetwork(addSvg(paper, "g"), net, view);
  drawFailures(addSvg(paper, "g"), net, view, state);
  drawNames(paper, net, view, state, drawScale(paper, net, view));
}

// Some browsers announce printing in only one of these ways.
export function listenToPrinting(net, state) {
  window.addEventListener("beforeprint", () => drawOnPaper(net, state));
  window.matchMedia("print").addEventListener("change", (event) => event.matches && drawOnPaper(net, state));
}
