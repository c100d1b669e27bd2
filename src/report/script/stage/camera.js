// A camera that circles a centre. Lengths are in body heights.

import { cameraAxes, clamp, dot, extremes, minus, plus, times } from "../base/vectors.js";

/** @import { Figure } from "../data/figure.js" */
/** @typedef {"front" | "side" | "top"} Preset */

/** From where the body faces. The side is its right, so that it walks to the right.
 * @type {Record<Preset, { yaw: number, pitch: number }>} */
const PRESETS = {
  front: { yaw: 0, pitch: 0 },
  side: { yaw: -Math.PI / 2, pitch: 0 },
  top: { yaw: 0, pitch: Math.PI / 2 },
};
const START = { yaw: -0.6, pitch: 0.26 };
/** How much of the world the picture holds from top to bottom: of a person, and at the extremes. */
export const USUAL_SPAN = 1.4;
const [LEAST_SPAN, GREATEST_SPAN] = [0.05, 2000];
/** A picture that is narrower than this, for its height, holds more. */
const NARROWEST_SHAPE = 0.85;
/** The span for a body that is longer than it is tall, in its reach from the root. */
const SPAN_IN_REACHES = 2.1;
/** The share of its stature that the camera looks at, unless the body would leave the picture. */
const EYE_LEVEL = 0.48;
/** The share of the span that a body may fill before the camera rises or sinks with it. */
const BODY_SHARE = 0.88;
/** From the centre to the eye, and from the eye to the nearest that is drawn. */
const [EYE_SPANS, NEAR_SPANS] = [2.6, 0.1];

/** @param {Figure | undefined} figure */
export const spanOf = (figure) => Math.max(USUAL_SPAN, SPAN_IN_REACHES * (figure?.reach ?? 0));

/** @type {(width: number, height: number) => number} */
export const pixelsInSpan = (width, height) => Math.min(width / NARROWEST_SHAPE, height);

/** Over the root, with the floor in view for as long as the whole body is.
 * @type {(figure: Figure, pose: Vector[]) => Vector} */
export function centreOn(figure, pose) {
  const [low, high] = extremes(pose.map((place) => place[1]));
  const room = Math.max(BODY_SHARE * spanOf(figure), high - low) / 2;
  return [pose[0][0], clamp(EYE_LEVEL * figure.stature, high - room, low + room), pose[0][2]];
}

export class Camera {
  yaw = START.yaw;
  pitch = START.pitch;
  span = USUAL_SPAN;
  /** How far the user has moved the centre. */
  offset = [0, 0, 0];
  /** A preset has no perspective, so that heights can be read off. @type {Preset | null} */
  preset = null;

  /** @type {(heading: number, span: number) => void} */
  reset(heading, span) {
    Object.assign(this, { yaw: START.yaw + heading, pitch: START.pitch, preset: null });
    this.frame(span);
  }

  /** @param {number} span */
  frame(span) {
    this.span = clamp(span, LEAST_SPAN, GREATEST_SPAN);
    this.offset = [0, 0, 0];
  }

  /** @type {(preset: Preset, heading: number) => void} */
  lookFrom(preset, heading) {
    const { yaw, pitch } = PRESETS[preset];
    Object.assign(this, { yaw: yaw + heading, pitch, preset });
  }

  /** In radians, as the world is dragged. @type {(right: number, down: number) => void} */
  orbit(right, down) {
    this.yaw -= right;
    this.pitch = clamp(this.pitch + down, -Math.PI / 2, Math.PI / 2);
    this.preset = null;
  }

  /** In spans, as the world is dragged. @type {(right: number, down: number) => void} */
  pan(right, down) {
    const [across, up] = cameraAxes(this.yaw, this.pitch);
    this.offset = plus(this.offset, times(minus(times(up, down), times(across, right)), this.span));
  }

  /** Over 1, the world grows. @param {number} factor */
  zoom(factor) {
    this.span = clamp(this.span / factor, LEAST_SPAN, GREATEST_SPAN);
  }
}

/** What a camera sees on one canvas. */
export class Lens {
  /** `turn` is a heading that the camera turns with.
   * @param {Camera} camera @param {Vector} centre @param {Surface} surface */
  constructor(camera, centre, { width, height }, turn = 0) {
    this.axes = cameraAxes(camera.yaw + turn, camera.pitch);
    this.centre = plus(centre, camera.offset);
    this.span = camera.span;
    this.middle = [width / 2, height / 2];
    /** To a body height, at the centre. */
    this.pixels = pixelsInSpan(width, height) / camera.span;
    this.isFlat = camera.preset !== null;
    /** Whether the floor is seen as a line. */
    this.isLevel = this.isFlat && camera.pitch === 0;
  }

  /** Canvas x and y; how far it is towards the eye; and the pixels to a body height there.
   * `null` if it is behind the camera. @type {(place: Vector) => Vector | null} */
  project(place) {
    const { centre } = this;
    const from = [place[0] - centre[0], place[1] - centre[1], place[2] - centre[2]];
    const depth = dot(this.axes[2], from);
    const spansAway = this.isFlat ? EYE_SPANS : EYE_SPANS - depth / this.span;
    if (spansAway < NEAR_SPANS) return null;
    const pixels = (this.pixels * EYE_SPANS) / spansAway;
    const [x, y] = [dot(this.axes[0], from), dot(this.axes[1], from)];
    return [this.middle[0] + pixels * x, this.middle[1] - pixels * y, depth, pixels];
  }

  /** Whether a shape with these projected corners may show on the canvas. @param {Vector[]} corners */
  mayShow(corners) {
    return this.middle.every(
      (half, axis) =>
        corners.some((at) => at[axis] > 0) && corners.some((at) => at[axis] < 2 * half),
    );
  }

  /** The pieces of a line that are in front of the camera. @param {Vector[]} line */
  projectLine(line) {
    /** @type {Vector[][]} */
    const pieces = [[]];
    for (const point of line.map((place) => this.project(place))) {
      if (point) pieces[pieces.length - 1].push(point);
      else pieces.push([]);
    }
    return pieces.filter((piece) => piece.length > 1);
  }
}
