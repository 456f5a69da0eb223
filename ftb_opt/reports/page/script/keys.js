// The keyboard on the map, which is one tab stop. It points at the thing that is nearest to the centre.

export const ZOOM_STEP = 1.6;
const PAN_STEP = 40;

export function listenToKeys(frame, map) {
  const pointAtCentre = () => map.pointAt(map.thingAt([map.view.width / 2, map.view.height / 2], map.view.width));

  function pan(right, down) {
    map.view.pan(-right * PAN_STEP, -down * PAN_STEP);
    map.slide();
    pointAtCentre();
  }

  const actions = {
    arrowleft: () => pan(-1, 0),
    arrowright: () => pan(1, 0),
    arrowup: () => pan(0, -1),
    arrowdown: () => pan(0, 1),
    "+": () => map.zoom(ZOOM_STEP),
    "=": () => map.zoom(ZOOM_STEP),
    "-": () => map.zoom(1 / ZOOM_STEP),
    0: () => map.reset(),
    n: () => map.step(1),
    p: () => map.step(-1),
    " ": () => map.togglePointed(),
    enter: () => map.togglePointed(),
  };
  frame.addEventListener("keydown", (event) => {
    const action = actions[event.key.toLowerCase()];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
  frame.addEventListener("focus", () => !map.pointed && frame.matches(":focus-visible") && pointAtCentre());
}
