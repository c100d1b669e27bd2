// Play, the clock, the speed and the loop.

import { isMoving, SPEEDS, step, togglePlay } from "../app/playback.js";
import { state, update, watch } from "../app/state.js";
import { byId, byIdAs, onClick, setPressed } from "../base/dom.js";
import { timeOf } from "../data/report.js";

/** The second is beside the curves, from where the first is out of sight. */
const PLAY_BUTTONS = ["play", "play-curves"];

export const toggleLoop = () => update({ loops: !state.loops });

export const clockText = () =>
  `${timeOf(state.clip, state.frame).toFixed(2)} s, frame ${state.frame}`;

export function showTransport() {
  for (const id of PLAY_BUTTONS) {
    const button = byIdAs(id, HTMLButtonElement);
    onClick(id, togglePlay);
    watch(["clip", "isPlaying", "showsTPose"], () => {
      button.textContent = isMoving() ? "Pause" : "Play";
      button.classList.toggle("playing", isMoving());
      button.disabled = !state.clip.animation;
    });
  }
  onClick("step-back", () => step(-1));
  onClick("step-on", () => step(1));
  watch(["clip", "frame"], () => {
    byId("clock").textContent = clockText();
  });

  const speed = byIdAs("speed", HTMLSelectElement);
  speed.append(...SPEEDS.map((factor) => new Option(`${factor}×`, `${factor}`)));
  speed.addEventListener("change", () => update({ speed: Number(speed.value) }));
  onClick("loop", toggleLoop);
  watch(["speed", "loops"], () => {
    speed.value = `${state.speed}`;
    setPressed("loop", state.loops);
  });
}
