// Figure 3 of Ma et al.: the sphere of directions in body axes, with the tracks of the vertical.

import { state, watch } from "../app/state.js";
import { byId, byIdAs, onDrag } from "../base/dom.js";
import { disc, keepDrawn, stroke, surface, widthOf, write } from "../base/paint.js";
import {
  cameraAxes,
  clamp,
  cross,
  DEGREES,
  dot,
  FACING,
  LATERAL,
  plus,
  times,
  unit,
} from "../base/vectors.js";
import { motionOf } from "../data/motion.js";
import { report } from "../data/report.js";
import { ARROWS } from "../stage/orbit.js";
import { clearanceField, SHADES, shadedBall, tracksOf } from "./clearance.js";

/** @import { Field } from "./clearance.js" */
/** @typedef {{ name: string, colour: string, place: Vector }} Label */

/** The ball is the same in either theme, and so is what is drawn on it. */
const COLOURS = { track: "#ffd400", facing: "#b84c00", lateral: "#5b6570", chosen: "#0068a3" };
const START = { yaw: 0.7, pitch: 0.5 };
const [RADIANS_A_PIXEL, KEY_RADIANS] = [0.009, 0.15];
const MARGIN_PIXELS = 6;

const canvas = byIdAs("sphere", HTMLCanvasElement);
const colouring = byIdAs("colouring", HTMLSelectElement);
const view = { ...START, axes: cameraAxes(START.yaw, START.pitch) };
let sight = { isInSight: false };

/** The tracks of some clips, and their field. Each is made when it is first wanted. */
class Tracks {
  /** @type {Vector[][] | undefined} */
  #lines;
  /** @type {Field | undefined} */
  #field;

  /** @param {Clip[]} clips */
  constructor(clips) {
    this.clips = clips;
  }

  get lines() {
    this.#lines ??= this.clips.flatMap(tracksOf);
    return this.#lines;
  }

  get field() {
    this.#field ??= clearanceField(this.lines);
    return this.#field;
  }
}

const all = new Tracks(report.clips);
let own = new Tracks([]);

/** Canvas x and y, and how far the point is towards the eye. @param {Vector} point */
function project(point) {
  const [x, y, z] = view.axes.map((axis) => dot(axis, point));
  const middle = canvas.width / devicePixelRatio / 2;
  return [middle + (middle - MARGIN_PIXELS) * x, middle - (middle - MARGIN_PIXELS) * y, z];
}

/** The parts of the lines that are on the near side, and those on the far side.
 * @param {Vector[][]} lines */
function halves(lines) {
  /** @type {{ near: Vector[][], far: Vector[][] }} */
  const parts = { near: [], far: [] };
  for (const line of lines) {
    /** @type {Vector[]} */
    let part = [];
    for (const point of line.map(project)) {
      const isNew = part.length === 0 || part[0][2] < 0 !== point[2] < 0;
      part.push(point);
      if (!isNew) continue;
      part = [point];
      parts[point[2] < 0 ? "far" : "near"].push(part);
    }
  }
  return parts;
}

/** @param {Vector} pole */
function marginRing(pole) {
  const first = unit(cross(pole, Math.abs(pole[1]) < 0.9 ? [0, 1, 0] : LATERAL));
  const [second, margin] = [cross(pole, first), report.margin_deg / DEGREES];
  return Array.from({ length: 49 }, (_, step) => {
    const angle = (step * Math.PI) / 24;
    const outwards = plus(times(first, Math.cos(angle)), times(second, Math.sin(angle)));
    return plus(times(pole, Math.cos(margin)), times(outwards, Math.sin(margin)));
  });
}

/** Gives a label for each pole on the near side.
 * @type {(pen: Pen, name: string, direction: Vector, colour: string) => Label[]} */
function drawPoles(pen, name, direction, colour) {
  return [direction, times(direction, -1)].flatMap((pole) => {
    const [{ near }, place] = [halves([marginRing(pole)]), project(pole)];
    stroke(pen, near, "white", 4);
    stroke(pen, near, colour, 2);
    if (place[2] < 0) return [];
    disc(pen, place, 4.5, "white");
    disc(pen, place, 3, colour);
    return [{ name, colour, place }];
  });
}

/** Each goes above its pole, or below if another is there.
 * @type {(surface: Surface, labels: Label[]) => void} */
function drawLabels({ pen, width }, labels) {
  /** @type {{ x: number, y: number, half: number }[]} */
  const placed = [];
  for (const { name, colour, place } of labels.toSorted((a, b) => a.place[1] - b.place[1])) {
    const half = widthOf(pen, name, true) / 2 + 3;
    const [x, above] = [clamp(place[0], half, width - half), Math.max(place[1] - 13, 8)];
    const isTaken = placed.some((it) => Math.abs(it.x - x) < it.half + half && above < it.y + 14);
    const y = isTaken ? place[1] + 14 : above;
    placed.push({ x, y, half });
    write(pen, name, [x, y], { colour, halo: "white", isBold: true });
  }
}

/** @param {Surface} picture */
function drawDirections(picture) {
  const { kind, direction } = report.directions[state.clip.group];
  const isUsual = kind === "facing" || kind === "lateral";
  const { pen } = picture;
  drawLabels(picture, [
    ...(kind === "facing" ? [] : drawPoles(pen, "facing", FACING, COLOURS.facing)),
    ...(kind === "lateral" ? [] : drawPoles(pen, "lateral", LATERAL, COLOURS.lateral)),
    ...drawPoles(pen, isUsual ? `${kind} (chosen)` : "chosen", unit(direction), COLOURS.chosen),
  ]);
}

function draw() {
  const picture = surface(canvas);
  const { pen, width } = picture;
  const diameter = Math.max(0, width - 2 * MARGIN_PIXELS);
  view.axes = cameraAxes(view.yaw, view.pitch);
  pen.save();
  disc(pen, [width / 2, width / 2], diameter / 2, "white");
  pen.clip();
  const ball = shadedBall((colouring.value === "all" ? all : own).field, view.axes);
  pen.drawImage(ball, MARGIN_PIXELS, MARGIN_PIXELS, diameter, diameter);
  pen.restore();

  // Thousands of tracks would hold up every choice of a clip, so they wait until they are seen.
  if (sight.isInSight) stroke(pen, halves(all.lines).near, "white", 0.6, 0.3);
  const { near, far } = halves(own.lines);
  stroke(pen, far, COLOURS.track, 1, 0.2);
  stroke(pen, near, "black", 3.5);
  stroke(pen, near, COLOURS.track, 2);
  drawDirections(picture);
  showPresent();
}

/** Where on its track the clip is now. It is an element, so that playing redraws nothing. */
function showPresent() {
  const [marker, motion] = [byId("on-track"), motionOf(state.clip)];
  marker.hidden = !motion;
  if (!motion) return;
  const [x, y, z] = project(motion.trackPoint(state.frame));
  Object.assign(marker.style, { translate: `${x}px ${y}px`, opacity: z < 0 ? 0.4 : 1 });
}

/** @type {(right: number, down: number) => void} */
function turn(right, down) {
  view.yaw -= right;
  view.pitch = clamp(view.pitch + down, -Math.PI / 2, Math.PI / 2);
  draw();
}

function followInput() {
  let last = [0, 0];
  onDrag(canvas, ({ type, clientX: x, clientY: y }) => {
    if (type === "pointermove")
      turn((x - last[0]) * RADIANS_A_PIXEL, (y - last[1]) * RADIANS_A_PIXEL);
    last = [x, y];
  });
  canvas.addEventListener("keydown", (event) => {
    const arrow = ARROWS[event.key];
    if (!arrow || event.altKey) return;
    event.preventDefault();
    turn(arrow[0] * KEY_RADIANS, arrow[1] * KEY_RADIANS);
  });
  colouring.addEventListener("change", draw);
}

export function showSphere() {
  const shades = SHADES.map((shade) => `rgb(${shade})`);
  byId("colour-scale").style.background = `linear-gradient(to right, ${shades})`;
  followInput();
  sight = keepDrawn(canvas, draw);
  watch(["clip"], () => {
    own = new Tracks([state.clip]);
    // Look from the front or the back, whichever the track comes nearer to.
    const lean = own.lines[0].reduce((z, at) => (Math.abs(at[2]) > Math.abs(z) ? at[2] : z), 0);
    view.yaw = lean < -0.3 ? Math.PI - START.yaw : START.yaw;
    draw();
  });
  watch(["frame"], showPresent);
}
