// Unpacks what animation.rs packed, and gives each frame's values in each feature set.

import { report } from "./page.js";
import { aboutY, angleToLine, DEGREES, FACING, mix, rotate, times, unit } from "./vectors.js";

function unpack(text, Type) {
  const bytes = atob(text);
  const buffer = new Uint8Array(bytes.length);
  for (let index = 0; index < bytes.length; index++) buffer[index] = bytes.charCodeAt(index);
  return new Type(buffer.buffer);
}

const rowOf = (values, width, row) => Array.from(values.subarray(row * width, (row + 1) * width));

/** Unit vectors or quaternions. */
export function unpackUnits(text, width) {
  const values = unpack(text, Int16Array);
  return Array.from({ length: values.length / width }, (_, row) => unit(rowOf(values, width, row)));
}

export class Motion {
  constructor(clip) {
    const packed = clip.animation;
    Object.assign(this, { clip, packed, frames: clip.frames });
    this.directions = { dif: FACING, dim: unit(report.directions[clip.group].direction) };
    this.headings = {
      gf: new Float32Array(clip.frames),
      dif: unpack(packed.dif_heading, Float32Array),
      dim: unpack(packed.dim_heading, Float32Array),
      steady: unpack(packed.steady_heading, Float32Array),
    };
    this.g = unpackUnits(packed.g, 4);
    this.track = this.g.map(([x, y, z, w]) => rotate([x, y, z, -w], [0, 1, 0]));
    this.keys = unpack(packed.keys, Uint32Array);
    this.roots = unpack(packed.root, Float32Array);
    this.points = unpack(packed.points, Int16Array);
    this.keyBefore = new Uint32Array(clip.frames);
    this.floor = Infinity;
    this.keys.forEach((frame, key) => {
      this.keyBefore.fill(key, frame, this.keys[key + 1]);
      const lowest = Math.min(...this.pose("gf", frame).map((point) => point[1]));
      this.floor = Math.min(this.floor, this.root(frame)[1] + lowest);
    });
  }

  time(frame) {
    return this.clip.start_s + frame / this.clip.fps;
  }

  #between(frame, atKey) {
    const key = this.keyBefore[frame];
    const [from, to] = [this.keys[key], this.keys[key + 1]];
    return frame === from
      ? atKey(key)
      : mix(atKey(key), atKey(key + 1), (frame - from) / (to - from));
  }

  root(frame) {
    return this.#between(frame, (key) => rowOf(this.roots, 3, key));
  }

  /** A world vector as a feature set has it. */
  turned(set, frame, vector) {
    return aboutY(vector, -this.headings[set][frame]);
  }

  /** One point of `S_joint_pos`. */
  point(set, frame, point) {
    const { parents, reach } = this.packed;
    const stored = this.#between(frame, (key) =>
      rowOf(this.points, 3, key * parents.length + point),
    );
    return this.turned(set, frame, times(stored, reach / 32767));
  }

  pose(set, frame) {
    return this.packed.parents.map((_, point) => this.point(set, frame, point));
  }

  clearance(set, frame) {
    return angleToLine(this.track[frame], this.directions[set]);
  }

  /** In degrees a second. Row 0 copies row 1, as in a dataset. */
  headingRate(set, frame) {
    const [headings, row] = [this.headings[set], Math.max(frame, 1)];
    return this.frames < 2 ? 0 : (headings[row] - headings[row - 1]) * this.clip.fps * DEGREES;
  }

  /** The frame in which facing is nearest to the vertical. */
  worstFrame() {
    const worse = (worst, _, frame) =>
      this.clearance("dif", frame) < this.clearance("dif", worst) ? frame : worst;
    return this.track.reduce(worse, 0);
  }
}
