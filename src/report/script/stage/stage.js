// The 3D view: the clip, beside its source if it is edited, in step and under one camera.

import { state, update, watch } from "../app/state.js";
import { announce, byId, onClick, setPressed } from "../base/dom.js";
import { keepDrawn } from "../base/paint.js";
import { distance, extremes, mix } from "../base/vectors.js";
import { motionOf } from "../data/motion.js";
import { Camera, centreOn, spanOf, USUAL_SPAN } from "./camera.js";
import { addOrbitControls } from "./orbit.js";
import { Pane } from "./pane.js";

/** @import { Figure } from "../data/figure.js" */
/** @import { Preset } from "./camera.js" */
/** @import { Subject } from "./pane.js" */

/** @type {Preset[]} */
const PRESET_BUTTONS = ["front", "side", "top"];

/** In body heights: the most that two panes' centres are moved to bring their floors level. */
const MAX_LEVELLING = 0.2;

const viewport = byId("viewport");
const camera = new Camera();
const [sourcePane, resultPane] = [new Pane(), new Pane()];
let follows = true;
/** The camera as it was before the T-pose was shown. @type {Camera | null} */
let beforeTPose = null;
/** The heading and the span that the camera was last set by. */
let basis = { heading: 0, span: USUAL_SPAN };

/** @type {(name: string, figure: Figure) => string} */
function titleOf(name, { packed }) {
  if (!state.showsTPose) return name;
  return `${name ? `${name}: ` : ""}T-pose${packed.rest_source ? ` from ${packed.rest_source}` : ""}`;
}

/** @returns {[Pane, Subject][]} */
function subjects() {
  const { clip, frame, showsTPose } = state;
  const motion = motionOf(clip);
  if (!motion) return [];
  /** @type {(figure: Figure, name: string, isInMetres: boolean) => Subject} */
  function subject(figure, name, isInMetres) {
    const own = showsTPose ? null : (frame * figure.packed.fps) / clip.fps;
    const pose = own === null ? figure.tPose : figure.pose(own);
    return { figure, frame: own, pose, title: titleOf(name, figure), isInMetres };
  }
  if (!motion.source) return [[resultPane, subject(motion.figure, "", clip.is_in_metres)]];
  return [
    [sourcePane, subject(motion.source, "Source", false)],
    [resultPane, subject(motion.figure, "Result", clip.is_in_metres)],
  ];
}

/** Two floors are at one level in the picture, unless that would lose a body.
 * @param {Vector[]} centres */
function atOneLevel(centres) {
  const [low, high] = extremes(centres.map((centre) => centre[1]));
  const excess = Math.max(0, high - low - MAX_LEVELLING) / (high - low || 1);
  return centres.map(([x, y, z]) => [x, (low + high) / 2 + excess * (y - (low + high) / 2), z]);
}

function draw() {
  const shown = subjects();
  const centres = atOneLevel(shown.map(([, { figure, pose }]) => centreOn(figure, pose)));
  shown.forEach(([pane, subject], index) => {
    if (follows && !state.showsTPose) pane.anchor = centres[index];
    pane.draw(subject, camera, state.showsTPose ? centres[index] : pane.anchor);
  });
  for (const preset of PRESET_BUTTONS) setPressed(preset, camera.preset === preset);
  setPressed("follow", follows);
}

/** Where the body faces now. */
const heading = () =>
  state.showsTPose ? 0 : (motionOf(state.clip)?.heading("steady", state.frame) ?? 0);

const bodySpan = () => spanOf(motionOf(state.clip)?.figure);

function frameWholePath() {
  const spans = subjects().map(([pane, { figure }]) => {
    const places = figure.rootPath.map(({ place }) => place);
    const ranges = [0, 1, 2].map((axis) => extremes(places.map((place) => place[axis])));
    const [least, most] = [0, 1].map((end) => ranges.map((range) => range[end]));
    pane.anchor = mix(least, most, 0.5);
    return distance(least, most) + bodySpan();
  });
  camera.frame(Math.max(USUAL_SPAN, ...spans));
}

/** @param {Preset} preset */
export function lookFrom(preset) {
  camera.lookFrom(preset, heading());
  draw();
}

/** Frames the body, or all of its path if the camera stays put. */
export function resetView() {
  camera.reset(heading(), bodySpan());
  if (!follows && !state.showsTPose) frameWholePath();
  draw();
}

export function toggleFollow() {
  follows = !follows;
  if (follows) camera.frame(Math.min(camera.span, bodySpan()));
  draw();
}

export const toggleTPose = () => update({ showsTPose: !state.showsTPose });

/** Names the next joint, as hovering would. @param {number} step */
export function nameJoint(step) {
  const count = motionOf(state.clip)?.figure.points.filter((point) => "name" in point).length ?? 1;
  const next = (resultPane.named ?? Math.min(-step, 0)) + step;
  Object.assign(resultPane, { named: (next + count) % count, pointer: null });
  draw();
  announce(resultPane.tipText);
}

/** A new clip is seen from the same side of its body as the last one was, and as large. */
function aimAtClip() {
  const motion = motionOf(state.clip);
  byId("stage").hidden = !motion;
  sourcePane.figure.hidden = !motion?.source;
  resultPane.named = null;
  if (!motion) return;
  const next = { heading: motion.heading("steady", state.frame), span: bodySpan() };
  const playing = beforeTPose ?? camera;
  if (playing.preset) playing.lookFrom(playing.preset, next.heading);
  else playing.yaw += next.heading - basis.heading;
  camera.zoom(basis.span / next.span);
  basis = next;
  if (!follows) frameWholePath();
}

function aimAtTPose() {
  setPressed("t-pose", state.showsTPose);
  if (state.showsTPose) {
    beforeTPose = Object.assign(new Camera(), camera);
    camera.frame(bodySpan());
    camera.lookFrom("front", 0);
  } else if (beforeTPose) {
    Object.assign(camera, beforeTPose);
    beforeTPose = null;
  }
}

/** @param {Pane} pane */
function followPointer(pane) {
  /** @param {Vector | null} pointer */
  const point = (pointer) => {
    Object.assign(pane, { pointer, named: null });
    draw();
  };
  pane.canvas.addEventListener("click", (event) => point([event.offsetX, event.offsetY]));
  pane.canvas.addEventListener("pointermove", (event) => {
    if (event.buttons === 0) point([event.offsetX, event.offsetY]);
    else pane.pointer = null;
  });
  pane.canvas.addEventListener("pointerleave", (event) => {
    // A finger leaves as it lifts, and would take the name with it.
    if (event.pointerType !== "touch") point(null);
  });
}

export function showStage() {
  viewport.append(sourcePane.figure, resultPane.figure);
  [sourcePane, resultPane].forEach(followPointer);
  addOrbitControls(viewport, camera, draw, true);
  viewport.addEventListener("dblclick", resetView);
  for (const preset of PRESET_BUTTONS) onClick(preset, () => lookFrom(preset));
  onClick("reset-view", resetView);
  onClick("follow", toggleFollow);
  onClick("t-pose", toggleTPose);

  const sight = keepDrawn(viewport, draw);
  watch(["clip"], aimAtClip);
  watch(["showsTPose"], aimAtTPose);
  watch(["clip", "frame", "isPlaying", "showsTPose"], () => {
    if (sight.isInSight || !state.isPlaying) draw();
  });
}
