// Moving a camera with the mouse, fingers and keys, in the manner of three.js's orbit controls.

import { distance, minus, mix } from "../base/vectors.js";
import { pixelsInSpan } from "./camera.js";

/** @import { Camera } from "./camera.js" */

const RADIANS_A_PIXEL = 0.008;
/** What one press of a key does. */
const [KEY_RADIANS, KEY_SPANS, KEY_ZOOM] = [Math.PI / 24, 0.08, 1.2];
/** The wheel's travel that zooms by a factor of e, by its `deltaMode`: pixels, lines or pages. */
const WHEEL_TRAVEL = [700, 20, 2];

/** @type {Record<string, [right: number, down: number]>} */
export const ARROWS = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
/** @type {Record<string, number>} */
const ZOOMS = { "+": KEY_ZOOM, "=": KEY_ZOOM, "-": 1 / KEY_ZOOM };

/** @type {(target: HTMLElement, camera: Camera, onMove: () => void) => void} */
function followPointers(target, camera, onMove) {
  /** @type {Map<number, Vector>} */
  const pointers = new Map();
  target.addEventListener("pointerdown", (event) => {
    if (!(event.target instanceof HTMLCanvasElement)) return;
    event.target.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, [event.clientX, event.clientY]);
  });
  target.addEventListener("lostpointercapture", (event) => pointers.delete(event.pointerId));
  target.addEventListener("contextmenu", (event) => event.preventDefault());
  target.addEventListener("pointermove", (event) => {
    const [from, to] = [pointers.get(event.pointerId), [event.clientX, event.clientY]];
    if (!from || distance(from, to) === 0 || !(event.target instanceof HTMLElement)) return;
    pointers.set(event.pointerId, to);
    const other = [...pointers.values()].find((place) => place !== to);
    // Two fingers pan by the way that their middle moves.
    const [right, down] = minus(other ? mix(from, to, 0.5) : to, from);
    const span = pixelsInSpan(event.target.clientWidth, event.target.clientHeight);
    const pans = other || event.buttons > 1 || event.shiftKey || event.ctrlKey || event.metaKey;
    if (pans) camera.pan(right / span, down / span);
    else camera.orbit(right * RADIANS_A_PIXEL, down * RADIANS_A_PIXEL);
    if (other) camera.zoom((distance(to, other) + 1) / (distance(from, other) + 1));
    onMove();
  });
}

/** @type {(target: HTMLElement, camera: Camera, onMove: () => void) => void} */
function followKeys(target, camera, onMove) {
  target.addEventListener("keydown", (event) => {
    const [arrow, zoom] = [ARROWS[event.key], ZOOMS[event.key]];
    if (!(arrow || zoom) || event.altKey || event.ctrlKey || event.metaKey) return;
    if (zoom) camera.zoom(zoom);
    else if (event.shiftKey) camera.pan(arrow[0] * KEY_SPANS, arrow[1] * KEY_SPANS);
    else camera.orbit(arrow[0] * KEY_RADIANS, arrow[1] * KEY_RADIANS);
    event.preventDefault();
    onMove();
  });
}

/** Unless it `ownsWheel`, the wheel scrolls the page until the view has the focus.
 * @type {(target: HTMLElement, camera: Camera, onMove: () => void, ownsWheel: boolean) => void} */
export function addOrbitControls(target, camera, onMove, ownsWheel) {
  followPointers(target, camera, onMove);
  followKeys(target, camera, onMove);
  /** @param {WheelEvent} event */
  const zoom = (event) => {
    // A pinch on a trackpad comes as the wheel with Ctrl.
    if (!ownsWheel && !event.ctrlKey && document.activeElement !== target) return;
    event.preventDefault();
    camera.zoom(Math.exp(-event.deltaY / WHEEL_TRAVEL[event.deltaMode]));
    onMove();
  };
  target.addEventListener("wheel", zoom, { passive: false });
}
