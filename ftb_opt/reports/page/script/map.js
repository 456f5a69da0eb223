// Connects the map to its buttons, and to the Show buttons of the lists.
import { byId, searchable } from "./dom.js";
import { listenToPointers } from "./gestures.js";
import { listenToKeys, ZOOM_STEP } from "./keys.js";
import { paintKey } from "./marks.js";
import { readNetwork, thingsOf, titleOf } from "./network.js";
import { listenToPrinting } from "./paper.js";
import { ScreenMap } from "./screen.js";

function showOnMap(map, { dataset }) {
  const numbers = (name) => dataset[name]?.split(" ").map(Number);
  const things = thingsOf(map.net, { sites: numbers("sites"), links: numbers("links"), units: numbers("units") });
  map.pointAt(things[0]);
  if (dataset.do === "find") return map.bringIntoView(things);
  const route = thingsOf(map.net, { links: numbers("route") });
  map.setFailed(things, route);
  map.bringIntoView([...things, ...route, ...map.state.harm.lost]);
}

function listenToLists(map) {
  const back = byId("back");
  let origin = null;
  document.addEventListener("click", (event) => {
    if (!event.target.dataset.do) return;
    origin = event.target;
    back.hidden = false;
    showOnMap(map, origin);
  });
  back.addEventListener("click", () => {
    back.hidden = true;
    origin.scrollIntoView({ block: "center" });
    origin.focus();
  });
}

// A whole name goes before a part of one, and a site before its links.
function findOnMap(map, query, turn) {
  const wanted = searchable(query.trim());
  const matches = map.tour.filter((thing) => searchable(titleOf(map.net, thing)).includes(wanted));
  const isWhole = (thing) => [thing.name, titleOf(map.net, thing)].some((name) => searchable(name) === wanted);
  const ranked = [
    ...new Set([...matches.filter(isWhole), ...matches.filter((thing) => thing.kind !== "link"), ...matches]),
  ];
  map.pointAt(ranked[turn % ranked.length] ?? null);
  if (map.pointed) map.bringIntoView([map.pointed]);
  else byId("pointed").textContent = `Nothing on the map is called ${query}.`;
}

// The same search again goes on to the next match.
function listenToSearch(map) {
  const form = byId("find");
  let turn = 0;
  form.addEventListener("input", () => {
    turn = 0;
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    findOnMap(map, form.querySelector("input").value, turn++);
  });
}

export function setUpMap() {
  const frame = byId("map");
  const map = new ScreenMap(readNetwork(), frame);
  const actions = {
    "zoom-in": () => map.zoom(ZOOM_STEP),
    "zoom-out": () => map.zoom(1 / ZOOM_STEP),
    reset: () => map.reset(),
    mend: () => {
      map.setFailed([]);
      map.redrawFailures();
    },
  };
  for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
  listenToSearch(map);
  listenToPointers(frame, map);
  listenToKeys(frame, map);
  listenToLists(map);
  listenToPrinting(map.net, map.state);
  new ResizeObserver(() => map.resize()).observe(frame);
  paintKey();
  map.setFailed(thingsOf(map.net, map.net.failedAtFirst));
  map.redraw();
}
