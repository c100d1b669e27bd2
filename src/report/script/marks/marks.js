// Which frames of each clip are to be kept. The browser stores it for this page's file.

import { state, update } from "../app/state.js";
import { including, without } from "./ranges.js";

/** @typedef {"keep" | "drop" | "part" | "unmarked"} Verdict */

/** @type {Record<Verdict, string>} */
export const VERDICT_TEXTS = { keep: "✓ keep", drop: "✕ drop", part: "◐ part", unmarked: "" };

const STORAGE_KEY = `rotfeat marks ${location.pathname}`;

/** @type {State["marks"][]} */
const earlier = [];
export const storage = { works: true };

/** A mirrored copy has its original's, since one row of cuts makes both. @param {Clip} clip */
export const keyOf = ({ origin }) => [origin.hash, origin.start, origin.clip, origin.cut].join(" ");

/** @type {(clip: Clip) => Frames} */
export const allFrames = (clip) => ({ start: 0, end: clip.frames });

/** `null` if the clip is unmarked. @type {(clip: Clip) => Frames[] | null} */
export function keptFrames(clip) {
  /** @param {number | null} time */
  const frameAt = (time) => Math.min(clip.frames, Math.round((time ?? Infinity) * clip.fps));
  const times = state.marks.get(keyOf(clip));
  const ranges = times?.map(([start, end]) => ({ start: frameAt(start), end: frameAt(end) }));
  return ranges?.filter(({ start, end }) => start < end) ?? null;
}

/** @type {(clip: Clip) => Verdict} */
export function verdictOf(clip) {
  const kept = keptFrames(clip);
  if (!kept) return "unmarked";
  if (kept.length === 0) return "drop";
  return kept[0].end - kept[0].start === clip.frames ? "keep" : "part";
}

/** They are stored in seconds, so that they hold when the page is made again at another rate.
 * @type {(clips: Clip[], keptOf: (clip: Clip) => Frames[] | null) => void} */
function setKept(clips, keptOf) {
  const marks = new Map(state.marks);
  for (const clip of clips) {
    /** @type {KeptTimes | undefined} */
    const times = keptOf(clip)?.map(({ start, end }) => [
      start / clip.fps,
      end === clip.frames ? null : end / clip.fps,
    ]);
    if (times) marks.set(keyOf(clip), times);
    else marks.delete(keyOf(clip));
  }
  earlier.push(state.marks);
  store(marks);
}

/** @param {Clip[]} clips */
export const keepClips = (clips) => setKept(clips, (clip) => [allFrames(clip)]);

/** @param {Clip[]} clips */
export const dropClips = (clips) => setKept(clips, () => []);

/** @param {Clip[]} clips */
export const unmarkClips = (clips) => setKept(clips, () => null);

/** The first range that is kept is all that is kept. @type {(clip: Clip, range: Frames) => void} */
export function keepRange(clip, range) {
  const others = verdictOf(clip) === "part" ? keptFrames(clip) : null;
  setKept([clip], () => including(others ?? [], range));
}

/** @type {(clip: Clip, range: Frames) => void} */
export function dropRange(clip, range) {
  setKept([clip], () => without(keptFrames(clip) ?? [allFrames(clip)], range));
}

export const canUndo = () => earlier.length > 0;

export function undo() {
  const marks = earlier.pop();
  if (marks) store(marks);
}

/** @param {State["marks"]} marks */
function store(marks) {
  try {
    localStorage.setItem(STORAGE_KEY, JSON.stringify([...marks]));
  } catch {
    storage.works = false;
  }
  update({ marks });
}

function load() {
  try {
    update({ marks: new Map(JSON.parse(localStorage.getItem(STORAGE_KEY) ?? "[]")) });
  } catch {
    storage.works = false;
  }
}

/** Also follows the page's other tabs, so that neither writes over the other's marks. */
export function loadMarks() {
  load();
  addEventListener("storage", ({ key }) => {
    if (key !== STORAGE_KEY) return;
    earlier.length = 0;
    load();
  });
}
