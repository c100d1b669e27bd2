// A skeleton's places in the world, frame by frame. Lengths are in its own height, so that a source
// and its result fit one camera whatever their units.

import { distance, extremes, mix, plus, times } from "../base/vectors.js";
import { unpack, unpackRows } from "./unpack.js";

/** A path's rows are a frame, x, y and z. */
const WIDTH = 4;

export class Figure {
  #paths;
  #scale;

  /** @param {PackedFigure} packed */
  constructor(packed) {
    this.packed = packed;
    this.points = packed.points;
    this.#paths = packed.points.map((point) => unpack(point.path, WIDTH));
    this.#scale = packed.step / packed.height;

    const fromRoot = unpackRows(packed.t_pose, 3).map((steps) => times(steps, this.#scale));
    const [lowest] = extremes(fromRoot.map((place) => place[1]));
    /** Standing on the floor, at the origin. */
    this.tPose = fromRoot.map((place) => plus(place, [0, -lowest, 0]));
    /** How tall it stands, which is less than its height for an animal on four legs. */
    this.stature = extremes(this.tPose.map((place) => place[1]))[1];
    /** How far it reaches from its root. */
    this.reach = extremes(fromRoot.map((place) => distance(place, [0, 0, 0])))[1];

    const rootKeys = this.#paths[0].filter((_, index) => index % WIDTH === 0);
    /** The frames between which the root moves straight, and its place in each. */
    this.rootPath = Array.from(rootKeys, (frame) => ({ frame, place: this.place(0, frame) }));
  }

  /** The frame may lie between two. @type {(point: number, frame: number) => Vector} */
  place(point, frame) {
    const path = this.#paths[point];
    let [before, after] = [0, path.length / WIDTH - 1];
    while (after - before > 1) {
      const middle = (before + after) >> 1;
      if (path[middle * WIDTH] <= frame) before = middle;
      else after = middle;
    }
    const [a, b] = [before * WIDTH, after * WIDTH];
    const share = a === b ? 0 : Math.min(1, (frame - path[a]) / (path[b] - path[a]));
    const from = [path[a + 1], path[a + 2], path[a + 3]];
    return times(mix(from, [path[b + 1], path[b + 2], path[b + 3]], share), this.#scale);
  }

  /** @param {number} frame */
  pose(frame) {
    return this.points.map((_, point) => this.place(point, frame));
  }

  /** The points of the feet that are planted. @param {number} frame */
  planted(frame) {
    /** @param {Frames} stay */
    const holds = ({ start, end }) => start <= frame + 0.5 && frame + 0.5 < end;
    return this.packed.feet.filter((foot) => foot.planted.some(holds)).map((foot) => foot.point);
  }
}
