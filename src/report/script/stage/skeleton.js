// One pose: its shadow, its bones, its planted feet, and whatever of it is under the floor.

import { colourOf, disc, fill, stroke } from "../base/paint.js";
import { clamp, distance, mix, onFloor } from "../base/vectors.js";
import { report } from "../data/report.js";

/** @import { Lens } from "./camera.js" */

/** @typedef {{ ends: Vector[], side: Side, width: number }} Bone */

/** In body heights. A short bone, as a finger's, is thin. */
const [THINNEST, THICKEST, HEAD_WIDTH] = [0.005, 0.028, 0.075];
const WIDTH_OF_LENGTH = 0.3;
const RING_RADIUS = 0.045;
const RING_CORNERS = 20;

/** @type {(points: Point[], pose: Vector[]) => Bone[]} */
function bonesOf(points, pose) {
  return points.flatMap(({ name, parent, side }, point) => {
    const ends = [pose[parent], pose[point]];
    const length = distance(ends[0], ends[1]);
    if (length === 0) return [];
    const bone = { ends, side, width: clamp(WIDTH_OF_LENGTH * length, THINNEST, THICKEST) };
    if (name !== undefined || points[parent].role !== "head") return [bone];
    // The skull fills its bone, or lies around a short one.
    const half = Math.max((length - HEAD_WIDTH) / 2, THINNEST) / length;
    const skull = [0.5 - half, 0.5 + half].map((share) => mix(ends[0], ends[1], share));
    return [{ ends: skull, side, width: HEAD_WIDTH }];
  });
}

/** The light is straight above, so the gap between a foot and its shadow is its height.
 * @type {(pen: Pen, lens: Lens, bones: Bone[]) => void} */
function drawShadow(pen, lens, bones) {
  const lines = bones.flatMap(({ ends }) => lens.projectLine(ends.map(onFloor)));
  stroke(pen, lines, colourOf("shadow"), Math.max(2, 1.2 * THICKEST * lens.pixels));
}

/** From the furthest to the nearest. @type {(pen: Pen, lens: Lens, bones: Bone[]) => void} */
function drawBones(pen, lens, bones) {
  const drawn = bones.flatMap(({ ends, side, width }) =>
    lens.projectLine(ends).map((line) => {
      const [, , depth, pixels] = mix(line[0], line[1], 0.5);
      return { line, side, depth, width: Math.max(1.5, width * pixels) };
    }),
  );
  for (const { line, side, width } of drawn.sort((a, b) => a.depth - b.depth)) {
    stroke(pen, [line], colourOf(`${side}-edge`), width + 1.5);
    stroke(pen, [line], colourOf(side), width - 0.5);
  }
}

/** A ring around the foot, and a dot on it. @type {(pen: Pen, lens: Lens, foot: Vector) => void} */
function drawPlanted(pen, lens, [x, y, z]) {
  const ring = Array.from({ length: RING_CORNERS + 1 }, (_, corner) => {
    const angle = (2 * Math.PI * corner) / RING_CORNERS;
    return [x + RING_RADIUS * Math.cos(angle), y, z + RING_RADIUS * Math.sin(angle)];
  });
  stroke(pen, lens.projectLine(ring), colourOf("planted"), 2);
  const middle = lens.project([x, y, z]);
  if (middle) disc(pen, middle, 3, colourOf("planted"));
}

/** @param {Vector} place */
export const isUnderFloor = (place) => place[1] < -report.under_floor;

/** The part of each bone that is below y = 0, and an arrowhead under its lower end.
 * @type {(pen: Pen, lens: Lens, bones: Bone[]) => void} */
function drawUnderFloor(pen, lens, bones) {
  for (const { ends, width } of bones.filter((bone) => bone.ends.some(isUnderFloor))) {
    const [low, high] = ends.toSorted((a, b) => a[1] - b[1]);
    const top = high[1] > 0 ? mix(low, high, low[1] / (low[1] - high[1])) : high;
    for (const line of lens.projectLine([low, top])) {
      const [x, y, , pixels] = line[0];
      const below = y + (width * pixels) / 2 + 3;
      const arrowhead = [
        [x - 4, below],
        [x + 4, below],
        [x, below + 6],
      ];
      stroke(pen, [line], colourOf("under"), Math.max(1.5, width * pixels));
      fill(pen, arrowhead, colourOf("under"));
    }
  }
}

/** `planted` are among the points.
 * @type {(pen: Pen, lens: Lens, points: Point[], pose: Vector[], planted: number[]) => void} */
export function drawSkeleton(pen, lens, points, pose, planted) {
  const bones = bonesOf(points, pose);
  if (!lens.isLevel) drawShadow(pen, lens, bones);
  // A skeleton of one joint has no bone to show.
  const root = lens.project(pose[0]);
  if (root) disc(pen, root, 3, colourOf("middle"));
  drawBones(pen, lens, bones);
  drawUnderFloor(pen, lens, bones);
  for (const foot of planted) drawPlanted(pen, lens, pose[foot]);
}
