// The state in the address, so that a reload, a link or Back returns to it.

import { clamp } from "../base/vectors.js";
import { report } from "../data/report.js";
import { FILTER_KEYS, FILTERS, orderOf } from "../list/listing.js";
import { between } from "../marks/ranges.js";
import { SPEEDS } from "./playback.js";
import { DEFAULTS, state, update, watch } from "./state.js";

const PLAIN_KEYS = /** @type {const} */ ([
  "query",
  "only",
  "split",
  "label",
  "sort",
  "joint",
  "speed",
]);
/** Browsers refuse a page that changes its address too often. After this many writes in the window,
 * as in a long drag, each waits a little for the next. */
const [FREE_WRITES, WRITE_WINDOW_MS, WAIT_MS] = [50, 10_000, 200];

function toAddress() {
  const parts = new URLSearchParams({ clip: state.clip.clip });
  // A frame stands for a pause there.
  if (!state.isPlaying) parts.set("frame", `${state.frame}`);
  if (state.range) parts.set("range", `${state.range.start}-${state.range.end - 1}`);
  if (state.showsTPose) parts.set("pose", "t");
  if (!state.loops) parts.set("loop", "off");
  for (const key of PLAIN_KEYS) {
    if (state[key] !== DEFAULTS[key]) parts.set(key, `${state[key]}`);
  }
  return `#${parts.toString().replaceAll("%2F", "/").replaceAll("%3A", ":")}`;
}

/** Whatever does not fit this page stays at its default. @returns {Partial<State>} */
function fromAddress() {
  const parts = new URLSearchParams(location.hash.slice(1));
  const clip = report.clips.find(({ clip }) => clip === parts.get("clip")) ?? DEFAULTS.clip;
  /** @param {string | null} text */
  const frameOf = (text) => clamp(Math.round(Number(text)) || 0, 0, clip.frames - 1);
  const [, first, last] = parts.get("range")?.match(/^(\d+)-(\d+)$/) ?? [];
  const filters = FILTER_KEYS.map((key) => {
    const choice = FILTERS[key].find(({ value }) => value === parts.get(key));
    return [key, choice?.value ?? DEFAULTS[key]];
  });
  const sort = parts.get("sort") ?? "";
  return {
    ...Object.fromEntries(filters),
    clip,
    frame: frameOf(parts.get("frame")),
    isPlaying: DEFAULTS.isPlaying && !parts.has("frame"),
    range: first ? between(frameOf(first), frameOf(last)) : null,
    showsTPose: parts.get("pose") === "t",
    loops: parts.get("loop") !== "off",
    speed: SPEEDS.find((speed) => `${speed}` === parts.get("speed")) ?? DEFAULTS.speed,
    query: parts.get("query") ?? "",
    sort: orderOf(sort) ? sort : "",
    joint: parts.get("joint") ?? "",
  };
}

/** What the present entry of the history holds. */
let entry = { address: "", clip: DEFAULTS.clip };
/** @type {number[]} */
let writeTimes = [];
let timer = 0;
let isReading = false;
let isKeyHeld = false;

/** Each clip has its own entry, but for those that a held key runs past. */
function write() {
  clearTimeout(timer);
  const [address, now] = [toAddress(), performance.now()];
  if (address === entry.address) return;
  writeTimes = writeTimes.filter((time) => now - time < WRITE_WINDOW_MS);
  const wait = writeTimes.length < FREE_WRITES ? 0 : Math.max(...writeTimes) + WAIT_MS - now;
  if (wait > 0) {
    timer = setTimeout(write, wait);
    return;
  }
  writeTimes.push(now);
  history[state.clip !== entry.clip && !isKeyHeld ? "pushState" : "replaceState"](
    null,
    "",
    address,
  );
  entry = { address, clip: state.clip };
}

function read() {
  clearTimeout(timer);
  isReading = true;
  update(fromAddress());
  isReading = false;
  entry = { address: toAddress(), clip: state.clip };
}

/** @param {KeyboardEvent} event */
function noteKey({ repeat }) {
  isKeyHeld = repeat;
}

export function followAddress() {
  read();
  addEventListener("popstate", read);
  addEventListener("keydown", noteKey, { capture: true });
  addEventListener("keyup", noteKey, { capture: true });
  watch(["clip", "frame", "isPlaying", "range", "showsTPose", "loops", ...PLAIN_KEYS], () => {
    if (!isReading) write();
  });
}
