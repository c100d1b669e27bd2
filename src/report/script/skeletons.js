// One frame of a motion as a feature set sees it. The floor turns with the heading that is removed.

import { byId, colourOf, disc, stroke, surface } from "./page.js";
import { cameraAxes, dot, plus, rotate, times } from "./vectors.js";

const STAGE_CAMERA = cameraAxes(0.9, 0.25);
// In body heights.
const [FLOOR_TILE, FLOOR_RADIUS, ARROW] = [0.25, 0.7, 0.4];

/** The lines of the world's grid that lie under the root, relative to it and in body heights. */
function floorLines(root) {
  const lines = [];
  for (const [across, along] of [
    [0, 2],
    [2, 0],
  ]) {
    const first = Math.ceil((root[across] - FLOOR_RADIUS) / FLOOR_TILE) * FLOOR_TILE - root[across];
    for (let step = 0; step < (2 * FLOOR_RADIUS) / FLOOR_TILE; step++) {
      const at = first + step * FLOOR_TILE;
      const half = Math.sqrt(FLOOR_RADIUS ** 2 - at ** 2);
      const end = (way) => Object.assign([0, -root[1], 0], { [across]: at, [along]: way * half });
      if (half > 0) lines.push([end(-1), end(1)]);
    }
  }
  return lines;
}

export function drawSkeleton(motion, set, frame) {
  const { pen, width, height } = surface(byId(`stage-${set}`));
  const { parents, far_side: farSide, height: size } = motion.packed;
  const root = times(plus(motion.root(frame), [0, -motion.floor, 0]), 1 / size);
  const pixels = Math.min(height / 1.5, width / 0.95);
  // The camera stands still until the body would leave the top of the picture.
  const lift = Math.min(root[1] - 0.56, 0.05);
  const project = (point) => [
    width / 2 + pixels * dot(STAGE_CAMERA[0], point),
    height / 2 - pixels * (dot(STAGE_CAMERA[1], point) + lift),
  ];
  const fromWorld = (vector) => project(motion.turned(set, frame, vector));
  const pose = motion.pose(set, frame).map((point) => times(point, 1 / size));
  const bones = (points, wanted) =>
    parents.flatMap((parent, point) => (wanted(point) ? [[points[parent], points[point]]] : []));

  stroke(
    pen,
    floorLines(root).map((line) => line.map(fromWorld)),
    colourOf("faint"),
    1,
    0.3,
  );
  const shadow = pose.map(([x, , z]) => project([x, -root[1], z]));
  stroke(
    pen,
    bones(shadow, () => true),
    "black",
    4,
    0.08,
  );
  const points = pose.map(project);
  stroke(
    pen,
    bones(points, (point) => farSide[point]),
    colourOf(set),
    3.5,
    0.5,
  );
  stroke(
    pen,
    bones(points, (point) => !farSide[point]),
    colourOf(set),
    3.5,
  );
  if (motion.directions[set]) {
    const tip = fromWorld(times(rotate(motion.g[frame], motion.directions[set]), ARROW));
    stroke(pen, [[points[0], tip]], colourOf("ink"), 1.5);
    disc(pen, tip, 3, colourOf("ink"));
  }
}
