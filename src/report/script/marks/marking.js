// The controls that choose a range, and that mark it or the whole clip.

import { state, update, watch } from "../app/state.js";
import { announce, byId, byIdAs, onClick, setPressed } from "../base/dom.js";
import { clamp } from "../base/vectors.js";
import {
  allFrames,
  canUndo,
  dropClips,
  dropRange,
  keepClips,
  keepRange,
  undo,
  unmarkClips,
  verdictOf,
} from "./marks.js";
import { between } from "./ranges.js";

/** Marks the chosen range, or else the whole clip. @param {"keep" | "drop"} verdict */
export function mark(verdict) {
  const { clip, range } = state;
  if (range) (verdict === "keep" ? keepRange : dropRange)(clip, range);
  else (verdict === "keep" ? keepClips : dropClips)([clip]);
  update({ range: null });
  announce(`${range ? `Frames ${range.start} to ${range.end - 1}` : clip.clip}: ${verdict}`);
}

export function unmark() {
  unmarkClips([state.clip]);
  announce(`${state.clip.clip}: unmarked`);
}

/** If it would end before it starts, it goes on to the clip's end. @param {number} frame */
export function startRangeAt(frame) {
  const { end } = state.range && state.range.end > frame ? state.range : allFrames(state.clip);
  update({ range: between(frame, end - 1) });
}

/** @param {number} frame */
export function endRangeAt(frame) {
  const { start } = state.range && state.range.start <= frame ? state.range : allFrames(state.clip);
  update({ range: between(start, frame) });
}

export const clearRange = () => update({ range: null });

/** @type {(id: string, setAt: (frame: number) => void, frameOf: (range: Frames) => number) => void} */
function bindRangeEnd(id, setAt, frameOf) {
  const box = byIdAs(id, HTMLInputElement);
  const show = () => {
    box.max = `${state.clip.frames - 1}`;
    box.placeholder = `${frameOf(allFrames(state.clip))}`;
    // An end that is the clip's own stays empty, so that it does not fill as it is about to be typed.
    const frame = `${frameOf(state.range ?? allFrames(state.clip))}`;
    box.value = frame === box.placeholder ? "" : frame;
  };
  box.addEventListener("change", () => {
    const typed = Math.round(Number(box.value || box.placeholder));
    setAt(clamp(typed, 0, state.clip.frames - 1));
  });
  onClick(`${id}-here`, () => setAt(state.frame));
  watch(["clip", "range"], show);
}

export function showMarking() {
  bindRangeEnd("range-start", startRangeAt, (range) => range.start);
  bindRangeEnd("range-end", endRangeAt, (range) => range.end - 1);
  onClick("clear-range", clearRange);
  onClick("keep", () => mark("keep"));
  onClick("drop", () => mark("drop"));
  onClick("unmark", unmark);
  onClick("undo", undo);
  watch(["clip", "range", "marks"], () => {
    const verdict = verdictOf(state.clip);
    for (const id of ["keep", "drop"]) {
      byId(`${id}-what`).textContent = state.range ? "range" : "clip";
      setPressed(id, !state.range && verdict === id);
    }
    // A button that is truly disabled would lose the focus.
    byId("clear-range").ariaDisabled = `${!state.range}`;
    byId("unmark").ariaDisabled = `${verdict === "unmarked"}`;
    byId("undo").ariaDisabled = `${!canUndo()}`;
  });
}
