// Words beside a skeleton: its sides and its roles.

import { colourOf, disc, stroke, widthOf, write } from "../base/paint.js";
import { minus, mix, plus, times, unit } from "../base/vectors.js";

/** @typedef {(Vector | null)[]} Projected */
/** @typedef {{ x: number, y: number, half: number }} Box */

const LINE_PIXELS = 12;
const SIDE_LETTER_PIXELS = 14;
/** Where a role's name is tried: this far from its joint, and this many radians above the level. */
const CALLOUT_PIXELS = [14, 24, 34, 46, 58, 72];
const CALLOUT_ANGLES = [0, 0.5, -0.5, 1, -1, 1.4, -1.4];
/** In a small picture, a name is left out rather than put further away than this share of it. */
const MAX_CALLOUT_WIDTHS = 0.2;
/** The roles that only the list below the picture names: the right side's, and the fingers'. */
const UNNAMED_ROLES = /^right|Thumb|Index|Middle|Ring|Little/;
/** A bone is kept clear of words at this many places. */
const BONE_SAMPLES = 6;

/** L and R beside the hands, or else beside the first tip of each side, so that colour is not the
 * only sign. @type {(pen: Pen, points: Point[], projected: Projected) => void} */
export function writeSides(pen, points, projected) {
  for (const side of ["left", "right"]) {
    const hand = points.findIndex(({ role }) => role === `${side}Hand`);
    const tip = points.findIndex((point) => point.side === side && point.name === undefined);
    const point = hand >= 0 ? hand : tip;
    const [at, before] = [projected[point], projected[points[point]?.parent]];
    if (!at || !before) continue;
    // Beside the bone, on the side that is away from the root.
    const [alongX, alongY] = unit(minus(at, before).slice(0, 2));
    const across = [alongY, -alongX];
    const isInwards = across[0] * (at[0] - (projected[0] ?? at)[0]) < 0;
    const place = plus(times(across, isInwards ? -SIDE_LETTER_PIXELS : SIDE_LETTER_PIXELS), at);
    const style = { colour: colourOf(`${side}-text`), halo: colourOf("stage"), isBold: true };
    write(pen, side[0].toUpperCase(), place, style);
  }
}

/** @type {(a: Box, b: Box) => boolean} */
const overlap = (a, b) =>
  Math.abs(a.x - b.x) < a.half + b.half + 2 && Math.abs(a.y - b.y) < LINE_PIXELS;

/** @type {(points: Point[], projected: Projected) => Box[]} */
const boxesOfBones = (points, projected) =>
  points.flatMap(({ parent }, point) => {
    const [from, to] = [projected[parent], projected[point]];
    if (!from || !to) return [];
    return Array.from({ length: BONE_SAMPLES }, (_, sample) => {
      const [x, y] = mix(to, from, sample / BONE_SAMPLES);
      return { x, y, half: 4 };
    });
  });

/** The places for a word beside a joint, the nearest first. `way` is 1 for the picture's right.
 * @type {(joint: Vector, half: number, way: number, width: number) => Box[]} */
const calloutsOf = ([x, y], half, way, width) =>
  CALLOUT_PIXELS.filter((pixels) => pixels <= MAX_CALLOUT_WIDTHS * width).flatMap((pixels) =>
    CALLOUT_ANGLES.map((angle) => ({
      x: x + way * (pixels * Math.cos(angle) + half),
      y: y - pixels * Math.sin(angle),
      half,
    })),
  );

/** A dot on each joint that has a role. The trunk's are named on one side and the left limbs' on
 * the other. @type {(surface: Surface, points: Point[], projected: Projected) => void} */
export function writeRoles({ pen, width }, points, projected) {
  const taken = boxesOfBones(points, projected);
  /** @param {Box} box */
  const isFree = (box) =>
    box.half < box.x && box.x < width - box.half && !taken.some((other) => overlap(other, box));
  // From the tips inwards, since the tips have the least room.
  for (const [point, { role, side }] of [...points.entries()].reverse()) {
    const joint = projected[point];
    if (!role || !joint) continue;
    const name = role
      .replace(/^left/, "")
      .replace(/\B[A-Z]/g, " $&")
      .toLowerCase();
    const way = side === "middle" ? -1 : 1;
    const callouts = UNNAMED_ROLES.test(role)
      ? []
      : calloutsOf(joint, widthOf(pen, name) / 2, way, width);
    const box = callouts.find(isFree);
    if (box) {
      taken.push(box);
      stroke(pen, [[joint, [box.x - way * (box.half + 2), box.y]]], colourOf("faint"), 1, 0.7);
      write(pen, name, [box.x, box.y], { colour: colourOf("ink"), halo: colourOf("stage") });
    }
    disc(pen, joint, 3.5, colourOf("ink"));
    disc(pen, joint, 2, colourOf("stage"));
  }
}
