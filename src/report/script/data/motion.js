// An animated clip: its figures, and each frame's values in each feature set.

import { angleToLine, DEGREES, FACING, minus, rotate, times, unit } from "../base/vectors.js";
import { Figure } from "./figure.js";
import { report } from "./report.js";
import { unpack, unpackUnits } from "./unpack.js";

/** As animation.rs packs them. */
const HEADING_STEP_RAD = 1e-5;
const PACKED_HEADINGS = ["dif", "dim", "steady"];

export class Motion {
  #headings;

  /** @param {Clip} clip @param {PackedAnimation} packed */
  constructor(clip, packed) {
    this.clip = clip;
    this.figure = new Figure(packed.figure);
    this.source = packed.source && new Figure(packed.source);
    this.g = unpackUnits(packed.g, 4);
    this.#headings = unpack(packed.headings, PACKED_HEADINGS.length);
    /** The direction in the body whose heading a set removes.
     * @type {Partial<Record<FeatureSet, Vector>>} */
    this.directions = { dif: FACING, dim: unit(report.directions[clip.group].direction) };
  }

  /** In radians. @type {(set: FeatureSet, frame: number) => number} */
  heading(set, frame) {
    if (set === "gf") return 0;
    const index = frame * PACKED_HEADINGS.length + PACKED_HEADINGS.indexOf(set);
    return this.#headings[index] * HEADING_STEP_RAD;
  }

  /** In degrees a second. Row 0 copies row 1, as in a dataset.
   * @type {(set: FeatureSet, frame: number) => number} */
  headingRate(set, frame) {
    if (this.clip.frames < 2) return 0;
    const row = Math.max(frame, 1);
    return (this.heading(set, row) - this.heading(set, row - 1)) * this.clip.fps * DEGREES;
  }

  /** One joint of `gf_joint_pos` in each frame, in the clip's lengths. @param {number} joint */
  pathFromRoot(joint) {
    const { figure } = this;
    return this.g.map((_, frame) =>
      times(minus(figure.place(joint, frame), figure.place(0, frame)), figure.packed.height),
    );
  }

  /** The world's up axis, in body axes. @param {number} frame */
  trackPoint(frame) {
    const [x, y, z, w] = this.g[frame];
    return rotate([x, y, z, -w], [0, 1, 0]);
  }

  /** @type {(set: FeatureSet, frame: number) => number} */
  clearance(set, frame) {
    return angleToLine(this.trackPoint(frame), this.directions[set] ?? FACING);
  }
}

/** @type {Motion | null} */
let last = null;

/** `null` if the clip is not animated. Only the last one stays unpacked. @param {Clip} clip */
export function motionOf(clip) {
  if (last?.clip !== clip) last = clip.animation && new Motion(clip, clip.animation);
  return last;
}
