// What the page shows. Controls change it, and views watch it; neither knows of the other.

import { report } from "../data/report.js";

/** @type {Readonly<State>} */
export const DEFAULTS = {
  clip: report.clips.find((clip) => clip.clip === report.opens_on) ?? report.clips[0],
  frame: 0,
  isPlaying: !matchMedia("(prefers-reduced-motion: reduce)").matches,
  speed: 1,
  loops: true,
  range: null,
  showsTPose: false,
  joint: "",
  query: "",
  only: "all",
  split: "",
  label: "",
  sort: "",
  marks: new Map(),
};

/** @type {Readonly<State>} */
export const state = { ...DEFAULTS };

/** @type {{ keys: (keyof State)[], show: () => void }[]} */
const watchers = [];

/** Calls `show` now, and whenever one of these parts of the state changes.
 * @type {(keys: (keyof State)[], show: () => void) => void} */
export function watch(keys, show) {
  watchers.push({ keys, show });
  show();
}

/** @param {Partial<State>} changes */
export function update(changes) {
  const before = { ...state };
  Object.assign(state, changes);
  const due = watchers.filter(({ keys }) => keys.some((key) => state[key] !== before[key]));
  for (const { show } of due) show();
}

/** @param {Clip} clip */
export function chooseClip(clip) {
  if (clip !== state.clip) update({ clip, frame: 0, range: null });
}
