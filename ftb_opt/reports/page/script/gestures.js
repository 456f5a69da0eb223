// The mouse, fingers and the wheel on the map.
import { distance } from "./network.js";

const LEAST_DRAG = 5; // Pixels. A pointer that moves less has clicked.
const REACH = { mouse: 10, pen: 12, touch: 22 };
const WHEEL_PIXELS = [1, 20, 400]; // For the wheel's units: pixels, lines and pages.

export function listenToPointers(frame, map) {
  const pointers = new Map();
  let hasMoved = false;

  function pixelOf(event) {
    const { left, top } = frame.getBoundingClientRect();
    return [event.clientX - left - frame.clientLeft, event.clientY - top - frame.clientTop];
  }

  const thingUnder = (event) => map.thingAt(pixelOf(event), REACH[event.pointerType] ?? REACH.mouse);

  // With two fingers, the other one stays on its place of the map, and so does this one along the line between them.
  function drag(event) {
    const [before, now] = [pointers.get(event.pointerId), pixelOf(event)];
    if (!hasMoved && distance(before, now) < LEAST_DRAG) return;
    hasMoved = true;
    pointers.set(event.pointerId, now);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    const share = other ? 0.5 : 1;
    map.view.pan(share * (now[0] - before[0]), share * (now[1] - before[1]));
    if (other) {
      const between = [(now[0] + other[0]) / 2, (now[1] + other[1]) / 2];
      map.view.zoom((distance(now, other) || 1) / (distance(before, other) || 1), between);
    }
    map.slide();
  }

  frame.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    hasMoved = pointers.size > 0;
    pointers.set(event.pointerId, pixelOf(event));
    frame.setPointerCapture(event.pointerId);
  });
  frame.addEventListener("pointermove", (event) => {
    if (pointers.has(event.pointerId)) drag(event);
    else map.pointAt(thingUnder(event));
  });
  frame.addEventListener("pointerup", (event) => {
    if (!pointers.delete(event.pointerId) || hasMoved) return;
    map.pointAt(thingUnder(event));
    map.togglePointed();
  });
  frame.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  frame.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && map.pointAt(null));
  frame.addEventListener(
    "wheel",
    (event) => {
      // Where there is nothing left to zoom out to, the wheel goes on scrolling the page.
      if (event.deltaY >= 0 && map.view.isWhole && !event.ctrlKey) return;
      event.preventDefault();
      const pace = event.ctrlKey ? 0.01 : 0.003; // A pinch on a touchpad comes as small turns with Ctrl.
      const turn = Math.max(-1, Math.min(1, event.deltaY * WHEEL_PIXELS[event.deltaMode] * pace));
      map.view.zoom(Math.exp(-turn), pixelOf(event));
      map.slide();
    },
    { passive: false },
  );
}
