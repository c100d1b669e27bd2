// The clip as each feature set sees it. Removing a heading is turning the camera with it.

import { state, watch } from "../app/state.js";
import { byId, byIdAs } from "../base/dom.js";
import { colourOf, disc, keepDrawn, stroke, surface } from "../base/paint.js";
import { plus, rotate, times } from "../base/vectors.js";
import { directionName } from "../base/words.js";
import { motionOf } from "../data/motion.js";
import { report, SETS } from "../data/report.js";
import { Camera, centreOn, Lens, spanOf } from "../stage/camera.js";
import { writeSides } from "../stage/captions.js";
import { drawFloor } from "../stage/floor.js";
import { addOrbitControls } from "../stage/orbit.js";
import { drawSkeleton } from "../stage/skeleton.js";

/** In body heights. */
const PIN_LENGTH = 0.4;

const camera = new Camera();

/** @type {(pen: Pen, lens: Lens, root: Vector, direction: Vector) => void} */
function drawPin(pen, lens, root, direction) {
  for (const line of lens.projectLine([root, plus(root, times(direction, PIN_LENGTH))])) {
    stroke(pen, [line], colourOf("ink"), 1.5);
    disc(pen, line[1], 3, colourOf("ink"));
  }
}

function draw() {
  const [motion, { frame }] = [motionOf(state.clip), state];
  if (!motion) return;
  const { figure } = motion;
  const pose = figure.pose(frame);
  for (const set of SETS) {
    const picture = surface(byIdAs(`stage-${set}`, HTMLCanvasElement));
    const lens = new Lens(camera, centreOn(figure, pose), picture, motion.heading(set, frame));
    const direction = motion.directions[set];
    drawFloor(picture, lens, figure);
    drawSkeleton(picture.pen, lens, figure.points, pose, []);
    writeSides(
      picture.pen,
      figure.points,
      pose.map((place) => lens.project(place)),
    );
    if (direction) drawPin(picture.pen, lens, pose[0], rotate(motion.g[frame], direction));
  }
}

export function showViews() {
  const views = byId("stages");
  const fit = () => spanOf(motionOf(state.clip)?.figure);
  addOrbitControls(views, camera, draw, false);
  views.addEventListener("dblclick", () => {
    camera.reset(0, fit());
    draw();
  });
  const sight = keepDrawn(views, draw);
  watch(["clip"], () => {
    byId("animated").hidden = !state.clip.animation;
    byId("dim-direction").textContent = directionName(report.directions[state.clip.group]);
    camera.frame(fit());
  });
  watch(["clip", "frame", "isPlaying"], () => {
    if (sight.isInSight || !state.isPlaying) draw();
  });
}
