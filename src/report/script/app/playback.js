// Moving through the chosen clip, by hand or by the clock.

import { clamp } from "../base/vectors.js";
import { state, update, watch } from "./state.js";

export const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4];
/** After a stall, playback goes on from where it was. */
const LONGEST_TICK_S = 0.1;

/** Pauses on the frame that is nearest to this. @param {number} frame */
export function seek(frame) {
  const nearest = clamp(Math.round(frame), 0, state.clip.frames - 1);
  update({ frame: nearest, isPlaying: false, showsTPose: false });
}

/** @param {number} frames */
export const step = (frames) => seek(state.frame + frames);

export const isMoving = () => state.isPlaying && !state.showsTPose && state.clip.animation !== null;

const playedFrames = () => state.range ?? { start: 0, end: state.clip.frames };

export function togglePlay() {
  if (isMoving()) return update({ isPlaying: false });
  const { start, end } = playedFrames();
  const frame = start <= state.frame && state.frame < end - 1 ? state.frame : start;
  update({ isPlaying: true, showsTPose: false, frame });
}

/** @param {number} frames */
function advance(frames) {
  const { start, end } = playedFrames();
  const frame = Math.max(state.frame + frames, start);
  if (frame < end) update({ frame });
  else if (state.loops) update({ frame: start + ((frame - start) % (end - start)) });
  else update({ frame: end - 1, isPlaying: false });
}

export function startClock() {
  let [request, lastTick, framesDue] = [0, 0, 0];

  /** @param {number} now */
  function tick(now) {
    request = requestAnimationFrame(tick);
    framesDue += clamp((now - lastTick) / 1000, 0, LONGEST_TICK_S) * state.speed * state.clip.fps;
    lastTick = now;
    const frames = Math.floor(framesDue);
    framesDue -= frames;
    if (frames > 0) advance(frames);
  }

  watch(["isPlaying", "showsTPose", "clip"], () => {
    cancelAnimationFrame(request);
    [lastTick, framesDue] = [performance.now(), 0];
    if (isMoving()) request = requestAnimationFrame(tick);
  });
}
