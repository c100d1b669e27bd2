// Figures 6 and 9 of Ma et al.: the heading's rate, the clearance and one joint, in each feature set.

import { seek } from "../app/playback.js";
import { state, update, watch } from "../app/state.js";
import { byId, byIdAs, onClick } from "../base/dom.js";
import { keepDrawn } from "../base/paint.js";
import { aboutY } from "../base/vectors.js";
import { degrees } from "../base/words.js";
import { motionOf } from "../data/motion.js";
import { SETS } from "../data/report.js";
import { Chart } from "./chart.js";

/** @import { Motion } from "../data/motion.js" */
/** @import { Plot } from "./chart.js" */

const menu = byIdAs("joint", HTMLSelectElement);
/** @type {Chart[]} */
let charts = [];

/** @type {(motion: Motion, joint: number) => Plot[]} */
function plotsOf(motion, joint) {
  const path = motion.pathFromRoot(joint);
  /** @type {(name: string, axis: number) => Plot} */
  const position = (name, axis) => ({
    title: `${motion.figure.points[joint].name} ${name}`,
    units: `${motion.clip.is_in_metres ? "m" : "units"} from root`,
    sets: SETS,
    value: (set, frame) => aboutY(path[frame], -motion.heading(set, frame))[axis],
  });
  return [
    {
      title: "Heading rate",
      units: "degrees/s",
      sets: ["dif", "dim", "steady"],
      value: (set, frame) => motion.headingRate(set, frame),
    },
    position("x", 0),
    {
      title: "Clearance",
      units: "degrees",
      sets: ["dif", "dim"],
      value: (set, frame) => motion.clearance(set, frame),
      isClearance: true,
    },
    position("z", 2),
  ];
}

/** The chosen joint if this clip has it, or else one whose swing is easy to read.
 * @param {string[]} names */
function jointAmong(names) {
  const found = [names.indexOf(state.joint), names.findIndex((name) => /hand|wrist/i.test(name))];
  return found.find((joint) => joint >= 0) ?? names.length - 1;
}

function mark() {
  for (const chart of charts) chart.mark(state.frame);
}

function draw() {
  for (const chart of charts) chart.draw();
  mark();
}

function replaceCharts() {
  const motion = motionOf(state.clip);
  const names = motion?.figure.points.flatMap(({ name }) => name ?? []) ?? [];
  const joint = jointAmong(names);
  menu.replaceChildren(...names.map((name) => new Option(name, name)));
  menu.selectedIndex = joint;
  charts = motion ? plotsOf(motion, joint).map((plot) => new Chart(state.clip, plot)) : [];
  byId("curves").replaceChildren(...charts.map((chart) => chart.figure));
  draw();
}

/** The table's least clearance may fall between two frames, and then no frame has it. */
function explainWorst() {
  const { facing_deg: least, facing_frame: when, frames } = state.clip;
  const frame = Math.min(Math.round(when), frames - 1);
  const inFrame = motionOf(state.clip)?.clearance("dif", frame) ?? least;
  const said = `Facing comes within ${degrees(least)} of the vertical`;
  byId("worst-note").textContent =
    degrees(inFrame) === degrees(least)
      ? `${said}, in frame ${frame}.`
      : `${said} between frames ${Math.floor(when)} and ${Math.floor(when) + 1}. The table counts ` +
        `the motion between frames; frame ${frame} itself has ${degrees(inFrame)}.`;
}

export function showCurves() {
  menu.addEventListener("change", () => update({ joint: menu.value }));
  onClick("worst", () => seek(state.clip.facing_frame));
  const sight = keepDrawn(byId("curves"), draw);
  watch(["clip", "joint"], replaceCharts);
  watch(["clip"], explainWorst);
  watch(["frame", "isPlaying"], () => {
    if (sight.isInSight || !state.isPlaying) mark();
  });
}
