// The map for printing: all of it, whatever the screen shows, with what has failed.
import { addSvg, byId } from "./dom.js";
import { drawFailures, drawNetwork } from "./drawing.js";
import { drawNames } from "./names.js";
import { drawScale } from "./scale.js";
import { View } from "./view.js";

// About the printable part of A4 and of Letter, in pixels, less the room for the key.
const PAPER_WIDTH = 680;
const [LEAST_HEIGHT, MOST_HEIGHT] = [260, 700];

// So low a map fits on the first sheet, below the answer.
const MOST_HEIGHT_OF_FEW = 400;
const FEW_SITES = 40;

function drawOnPaper(net, state) {
  const [left, top, right, bottom] = net.box;
  const natural = 60 + (PAPER_WIDTH * (bottom - top)) / (right - left || 1);
  const most = net.sites.length <= FEW_SITES ? MOST_HEIGHT_OF_FEW : MOST_HEIGHT;
  const height = Math.round(Math.max(LEAST_HEIGHT, Math.min(natural, most)));
  const view = new View(net.box, PAPER_WIDTH, height);
  const paper = byId("paper");
  paper.setAttribute("viewBox", `0 0 ${PAPER_WIDTH} ${height}`);
  paper.replaceChildren();
  drawNetwork(addSvg(paper, "g"), net, view);
  drawFailures(addSvg(paper, "g"), view, state);
  drawNames(paper, net, view, state, drawScale(paper, net, view));
}

// Some browsers announce printing in only one of these ways.
export function listenToPrinting(net, state) {
  window.addEventListener("beforeprint", () => drawOnPaper(net, state));
  window.matchMedia("print").addEventListener("change", (event) => event.matches && drawOnPaper(net, state));
}
