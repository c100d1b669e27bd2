// The chosen clip and the playhead, which every view follows.

import { showCurves } from "./curves.js";
import { Motion } from "./motion.js";
import { showClipFacts, showOverview } from "./overview.js";
import { byId, SETS } from "./page.js";
import { drawSkeleton } from "./skeletons.js";
import { Sphere } from "./sphere.js";
import { showTable } from "./table.js";
import { clamp } from "./vectors.js";

// A clip starts this long before facing's worst moment.
const RUN_UP_S = 1.5;

const sphere = new Sphere();
const player = { motion: null, charts: [], playhead: 0, isPlaying: false, lastTick: 0 };

function showFrame(playhead) {
  const { motion, charts } = player;
  player.playhead = playhead;
  const frame = Math.floor(playhead);
  byId("scrubber").value = frame;
  byId("clock").textContent = `${motion.time(frame).toFixed(2)} s, frame ${frame}`;
  for (const set of SETS) drawSkeleton(motion, set, frame);
  for (const chart of charts) chart.mark(frame);
  sphere.mark(motion.track[frame]);
}

function setPlaying(isPlaying) {
  player.isPlaying = isPlaying;
  byId("play").textContent = isPlaying ? "Pause" : "Play";
}

function seek(frame) {
  setPlaying(false);
  showFrame(clamp(frame, 0, player.motion.frames - 1));
}

function tick(now) {
  const { motion, isPlaying, lastTick, playhead } = player;
  player.lastTick = now;
  if (motion && isPlaying) {
    const seconds = Math.min((now - lastTick) / 1000, 0.1) * byId("speed").value;
    showFrame((playhead + seconds * motion.clip.fps) % motion.frames);
  }
  requestAnimationFrame(tick);
}

function redrawCurves() {
  if (!player.motion) return;
  player.charts = showCurves(player.motion, Number(byId("joint").value), seek);
  showFrame(player.playhead);
}

/** Keeps the joint if the new clip has it; at first, takes one whose swing is easy to read. */
function listJoints(names) {
  const before = byId("joint").selectedOptions[0]?.text;
  const likely = [(name) => name === before, (name) => /hand|wrist/i.test(name)];
  const found = likely.map((test) => names.findIndex(test)).find((joint) => joint >= 0);
  byId("joint").replaceChildren(...names.map((name, joint) => new Option(name, joint)));
  byId("joint").value = found ?? names.length - 1;
}

function showClip(clip) {
  showClipFacts(clip);
  sphere.show(clip);
  const motion = clip.animation && new Motion(clip);
  player.motion = motion;
  byId("animated").hidden = !motion;
  byId("not-animated").hidden = Boolean(motion);
  if (!motion) return;
  byId("scrubber").max = motion.frames - 1;
  player.playhead = Math.max(0, motion.worstFrame() - RUN_UP_S * clip.fps);
  listJoints(motion.packed.names);
  redrawCurves();
}

/** The keys work anywhere but in a control that has its own use for them. */
function onKey(event) {
  const { key, shiftKey, target } = event;
  const isTaken = event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey;
  if (isTaken || !player.motion || target.matches("select, #filter")) return;
  const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
  if (step) seek(Math.floor(player.playhead) + step * (shiftKey ? 10 : 1));
  else if (key === " " && !target.matches("button")) setPlaying(!player.isPlaying);
  else return;
  event.preventDefault();
}

byId("play").addEventListener("click", () => setPlaying(!player.isPlaying));
byId("scrubber").addEventListener("input", (event) => seek(Number(event.target.value)));
byId("worst").addEventListener("click", () => seek(player.motion.worstFrame()));
byId("joint").addEventListener("change", redrawCurves);
addEventListener("keydown", onKey);
addEventListener("resize", () => {
  sphere.draw();
  redrawCurves();
});

showOverview();
showTable(showClip);
setPlaying(!matchMedia("(prefers-reduced-motion: reduce)").matches);
requestAnimationFrame(tick);
