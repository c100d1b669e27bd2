// Arithmetic on numbers, vectors and quaternions.

export const FACING = [0, 0, 1];
export const LATERAL = [1, 0, 0];
export const DEGREES = 180 / Math.PI;

/** @type {(x: number, low: number, high: number) => number} */
export const clamp = (x, low, high) => Math.min(high, Math.max(low, x));

/** @type {(values: Iterable<number>) => number} */
export const sum = (values) => [...values].reduce((total, value) => total + value, 0);

/** The least and the greatest. @param {Iterable<number>} values */
export function extremes(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}

/** The least of 1, 2 or 5 times a power of ten that is no less than this. @param {number} least */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((factor) => power * factor >= least) ?? 10);
}

/** Round values from low to high, no more than about `most` of them.
 * @type {(low: number, high: number, most: number) => number[]} */
export function ticks(low, high, most) {
  const step = roundStep((high - low) / Math.max(most, 1));
  const first = Math.ceil(low / step);
  const length = Math.floor(high / step) - first + 1;
  return Array.from({ length }, (_, index) => (first + index) * step);
}

/** @type {(a: Vector, b: Vector) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @type {(v: Vector, factor: number) => Vector} */
export const times = (v, factor) => v.map((x) => x * factor);

/** @type {(a: Vector, b: Vector) => Vector} */
export const plus = (a, b) => a.map((x, axis) => x + b[axis]);

/** @type {(a: Vector, b: Vector) => Vector} */
export const minus = (a, b) => a.map((x, axis) => x - b[axis]);

/** @type {(a: Vector, b: Vector, share: number) => Vector} */
export const mix = (a, b, share) => a.map((x, axis) => x + (b[axis] - x) * share);

/** @type {(a: Vector, b: Vector) => number} */
export const distance = (a, b) => Math.hypot(...minus(a, b));

/** @type {(v: Vector) => Vector} */
export const unit = (v) => times(v, 1 / (Math.hypot(...v) || 1));

/** @type {(place: Vector) => Vector} */
export const onFloor = ([x, , z]) => [x, 0, z];

/** @type {(a: Vector, b: Vector) => Vector} */
export const cross = (a, b) => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** @type {(q: Vector, v: Vector) => Vector} */
export function rotate(q, v) {
  const twice = times(cross(q, v), 2);
  return plus(plus(v, times(twice, q[3])), cross(q, twice));
}

/** @type {(v: Vector, angle: number) => Vector} */
export function aboutY([x, y, z], angle) {
  const [sin, cos] = [Math.sin(angle), Math.cos(angle)];
  return [x * cos + z * sin, y, z * cos - x * sin];
}

/** A camera's right, up and towards-the-eye axes. @type {(yaw: number, pitch: number) => Vector[]} */
export function cameraAxes(yaw, pitch) {
  const eye = aboutY([0, Math.sin(pitch), Math.cos(pitch)], yaw);
  const right = aboutY([1, 0, 0], yaw);
  return [right, cross(eye, right), eye];
}

/** From a unit vector to the line of another, in degrees. @type {(a: Vector, b: Vector) => number} */
export const angleToLine = (a, b) => Math.acos(Math.min(1, Math.abs(dot(a, b)))) * DEGREES;
