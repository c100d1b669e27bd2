// Vectors are [x, y, z], and quaternions [x, y, z, w].

export const FACING = [0, 0, 1];
export const LATERAL = [1, 0, 0];
export const DEGREES = 180 / Math.PI;

export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const times = (v, factor) => v.map((x) => x * factor);
export const plus = (a, b) => a.map((x, axis) => x + b[axis]);
export const mix = (a, b, share) => a.map((x, axis) => x + (b[axis] - x) * share);
export const unit = (v) => times(v, 1 / (Math.hypot(...v) || 1));
export const clamp = (x, low, high) => Math.min(high, Math.max(low, x));

export const cross = (a, b) => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

export function rotate(q, v) {
  const twice = times(cross(q, v), 2);
  return plus(plus(v, times(twice, q[3])), cross(q, twice));
}

export function aboutY([x, y, z], angle) {
  const [sin, cos] = [Math.sin(angle), Math.cos(angle)];
  return [x * cos + z * sin, y, z * cos - x * sin];
}

/** A camera's right, up and towards-the-eye axes. */
export function cameraAxes(yaw, pitch) {
  const eye = aboutY([0, Math.sin(pitch), Math.cos(pitch)], yaw);
  const right = aboutY([1, 0, 0], yaw);
  return [right, cross(eye, right), eye];
}

/** The angle from a unit vector to the line of another, in degrees. */
export const angleToLine = (a, b) => Math.acos(Math.min(1, Math.abs(dot(a, b)))) * DEGREES;
