// The clearance of every direction in the body, as a shaded ball.

import { cameraAxes, clamp, DEGREES, dot, mix, unit } from "../base/vectors.js";
import { report } from "../data/report.js";
import { unpackUnits } from "../data/unpack.js";

/** A direction's clearance, in degrees. @typedef {(direction: Vector) => number} Field */

/** From dark to light, so that the order shows without colour vision. */
export const SHADES = [
  [52, 26, 92],
  [58, 84, 140],
  [52, 146, 148],
  [134, 204, 130],
  [250, 244, 180],
];
const [ROWS, MERIDIANS] = [61, 120];
const SHADED_PIXELS = 120;
const LONGEST_CHORD = 0.05;

const GRID_DIRECTIONS = Array.from({ length: ROWS * MERIDIANS }, (_, index) => {
  const latitude = (Math.floor(index / MERIDIANS) / (ROWS - 1) - 0.5) * Math.PI;
  return cameraAxes((2 * Math.PI * index) / MERIDIANS, latitude)[2];
});

/** A clip's track with points along each arc, and its mirror image if that must clear too.
 * @type {(clip: Clip) => Vector[][]} */
export function tracksOf(clip) {
  const track = unpackUnits(clip.track, 3).flatMap((point, index, all) => {
    const next = all[index + 1] ?? point;
    const steps = Math.ceil(Math.acos(clamp(dot(point, next), -1, 1)) / LONGEST_CHORD) || 1;
    return Array.from({ length: steps }, (_, step) => unit(mix(point, next, step / steps)));
  });
  return report.mirror ? [track, track.map(([x, y, z]) => [-x, y, z])] : [track];
}

/** From a grid of latitudes and longitudes. @type {(tracks: Vector[][]) => Field} */
export function clearanceField(tracks) {
  /** @param {Vector} point */
  const cell = (point) => point.reduce((key, x) => 128 * key + Math.round(40 * x), 0);
  const points = [...new Map(tracks.flat().map((point) => [cell(point), point])).values()];
  const grid = GRID_DIRECTIONS.map((r) => {
    let nearest = 0;
    for (const point of points) nearest = Math.max(nearest, Math.abs(dot(r, point)));
    return Math.acos(Math.min(1, nearest)) * DEGREES;
  });
  return ([x, y, z]) => {
    const row = clamp(Math.asin(clamp(y, -1, 1)) / Math.PI + 0.5, 0, 0.9999) * (ROWS - 1);
    const meridian = (Math.atan2(x, z) / (2 * Math.PI) + 1) * MERIDIANS;
    /** @type {(up: number, east: number) => number} */
    const at = (up, east) =>
      grid[(Math.floor(row) + up) * MERIDIANS + ((Math.floor(meridian) + east) % MERIDIANS)];
    /** @param {number} up */
    const along = (up) => at(up, 0) + (at(up, 1) - at(up, 0)) * (meridian % 1);
    return along(0) + (along(1) - along(0)) * (row % 1);
  };
}

/** @param {number} clearanceDeg */
function shadeOf(clearanceDeg) {
  const place = clamp(clearanceDeg / 90, 0, 0.9999) * (SHADES.length - 1);
  return mix(SHADES[Math.floor(place)], SHADES[Math.floor(place) + 1], place % 1);
}

/** As a camera with these axes sees it. @type {(field: Field, axes: Vector[]) => OffscreenCanvas} */
export function shadedBall(field, [right, up, eye]) {
  const image = new ImageData(SHADED_PIXELS, SHADED_PIXELS);
  image.data.fill(255);
  /** @param {number} pixel */
  const across = (pixel) => (2 * pixel + 1) / SHADED_PIXELS - 1;
  for (let pixel = 0; pixel < SHADED_PIXELS ** 2; pixel++) {
    const [x, y] = [across(pixel % SHADED_PIXELS), -across(Math.floor(pixel / SHADED_PIXELS))];
    const z = Math.sqrt(Math.max(0, 1 - x * x - y * y));
    const direction = right.map((_, axis) => x * right[axis] + y * up[axis] + z * eye[axis]);
    image.data.set(shadeOf(field(direction)), 4 * pixel);
  }
  const ball = new OffscreenCanvas(SHADED_PIXELS, SHADED_PIXELS);
  ball.getContext("2d")?.putImageData(image, 0, 0);
  return ball;
}
