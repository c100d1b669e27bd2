// The plane y = 0, as squares of a round size, and the root's path over it.

import { colourOf, fill, stroke } from "../base/paint.js";
import { onFloor, roundStep } from "../base/vectors.js";

/** @import { Figure } from "../data/figure.js" */
/** @import { Lens } from "./camera.js" */

/** A square is at least this share of what the camera sees, and the floor fades out over this. */
const [LEAST_SQUARE_SPANS, FLOOR_RADIUS_SPANS] = [0.12, 1.4];
/** Of a long path, only this many corners are drawn on either side of the present. */
const PATH_CORNERS = 1500;
const CORNERS = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];

/** A square's side, in the figure's own lengths. @type {(lens: Lens, figure: Figure) => number} */
export const squareSide = (lens, { packed }) =>
  roundStep(LEAST_SQUARE_SPANS * lens.span * packed.height);

/** @type {(surface: Surface, lens: Lens) => void} */
function drawLevelFloor({ pen, width, height }, lens) {
  const y = lens.middle[1] + lens.centre[1] * lens.pixels;
  const ground = CORNERS.map(([right, down]) => [right * width, down ? Math.max(y, height) : y]);
  fill(pen, ground, colourOf("square"), 0.7);
  stroke(pen, [ground.slice(0, 2)], colourOf("faint"), 1);
}

/** @type {(surface: Surface, lens: Lens, figure: Figure) => void} */
export function drawFloor(surface, lens, figure) {
  if (lens.isLevel) return drawLevelFloor(surface, lens);
  const side = squareSide(lens, figure) / figure.packed.height;
  const radius = (FLOOR_RADIUS_SPANS * lens.span) / side;
  const [middleX, middleZ] = [lens.centre[0] / side, lens.centre[2] / side];
  const reach = Math.ceil(radius);
  for (let across = -reach; across <= reach; across++) {
    for (let along = -reach; along <= reach; along++) {
      const [x, z] = [Math.floor(middleX) + across, Math.floor(middleZ) + along];
      const strength = 1 - Math.hypot(x + 0.5 - middleX, z + 0.5 - middleZ) / radius;
      if ((x + z) % 2 !== 0 || strength <= 0) continue;
      const corners = CORNERS.map(([dx, dz]) =>
        lens.project([(x + dx) * side, 0, (z + dz) * side]),
      );
      if (corners.every((corner) => corner !== null) && lens.mayShow(corners)) {
        fill(surface.pen, corners, colourOf("square"), Math.min(1, 1.6 * strength));
      }
    }
  }
}

/** Solid where the root has been, and faint where it will go. Where the floor is a line, the path
 * is drawn at its own height. @type {(pen: Pen, lens: Lens, figure: Figure, frame: number) => void} */
export function drawPath(pen, lens, figure, frame) {
  const { rootPath } = figure;
  const next = rootPath.findLastIndex((corner) => corner.frame <= frame) + 1;
  /** @type {(from: number, to: number) => Vector[]} */
  const corners = (from, to) => rootPath.slice(Math.max(from, 0), to).map(({ place }) => place);
  /** @param {Vector[]} line */
  const drawn = (line) => lens.projectLine(lens.isLevel ? line : line.map(onFloor));
  const now = figure.place(0, frame);
  stroke(pen, drawn([now, ...corners(next, next + PATH_CORNERS)]), colourOf("path"), 1, 0.4);
  stroke(pen, drawn([...corners(next - PATH_CORNERS, next), now]), colourOf("path"), 1.5, 0.9);
}
