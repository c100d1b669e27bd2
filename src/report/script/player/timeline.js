// The clip from end to end: its faults, its contacts, and what is kept of it.

import { seek } from "../app/playback.js";
import { state, update, watch } from "../app/state.js";
import { byId, byIdAs, element, onPoint } from "../base/dom.js";
import { makeOneStop } from "../base/focus.js";
import { clamp, ticks } from "../base/vectors.js";
import { rounded } from "../base/words.js";
import { faultsOf, timeOf } from "../data/report.js";
import { allFrames, keptFrames } from "../marks/marks.js";
import { between, without } from "../marks/ranges.js";
import { clockText } from "./transport.js";

const TICK_PIXELS = 70;
/** Ranges that are less than this share of the clip apart are drawn as one. */
const FINEST_GAP = 1 / 2000;

const lanes = byId("lanes");
const scrubber = byIdAs("scrubber", HTMLInputElement);

/** Each frame has an equal share of the width. @param {number} frame */
const leftOf = (frame) => `${(100 * frame) / state.clip.frames}%`;

/** @type {<E extends HTMLElement>(target: E, range: Frames) => E} */
function cover(target, { start, end }) {
  Object.assign(target.style, { left: leftOf(start), width: leftOf(end - start) });
  return target;
}

/** @type {(ranges: Frames[], className: string, name: string) => HTMLElement[]} */
function blocksOf(ranges, className, name) {
  /** @type {Frames[]} */
  const joined = [];
  for (const range of ranges) {
    const last = joined.at(-1);
    if (last && range.start - last.end < FINEST_GAP * state.clip.frames) last.end = range.end;
    else joined.push({ ...range });
  }
  /** @param {Frames} range */
  const titleOf = ({ start, end }) => `${name}: frames ${start} to ${end - 1}`;
  return joined.map((range) => cover(element("i", { className, title: titleOf(range) }), range));
}

/** A row for each foot joint of that side. @type {(figure: PackedFigure | undefined, side: Side) => HTMLElement[]} */
function contactRows(figure, side) {
  // A foot in the middle, as a hopping lamp has, goes with the left ones.
  const feet = figure?.feet.filter(
    (f) => (figure.points[f.point].side === "right") === (side === "right"),
  );
  return (feet ?? []).map(({ point, planted }) =>
    element("div", {}, ...blocksOf(planted, side, `${figure?.points[point].name} planted`)),
  );
}

/** @param {Fault} fault */
export const faultText = ({ kind, joint, frame, message }) =>
  `${kind} at frame ${frame}: ${joint ?? ""} ${message}`.replace(/\s+/g, " ").replace(/: $/, "");

/** One for each frame that has faults. */
function faultMarks() {
  return [...Map.groupBy(faultsOf(state.clip), (fault) => fault.frame)].map(([frame, faults]) => {
    const title = faults.map(faultText).join("\n");
    const button = element("button", { type: "button", title, ariaLabel: title });
    button.style.left = leftOf(frame + 0.5);
    button.addEventListener("pointerdown", (event) => event.stopPropagation());
    button.addEventListener("click", (event) => {
      event.stopPropagation();
      seek(frame);
    });
    return button;
  });
}

function showEvents() {
  const figure = state.clip.animation?.figure;
  byId("lane-faults").replaceChildren(...faultMarks());
  makeOneStop(byId("lane-faults"));
  byId("lane-left").replaceChildren(...contactRows(figure, "left"));
  byId("lane-right").replaceChildren(...contactRows(figure, "right"));
  byId("lane-under").replaceChildren(
    ...blocksOf(figure?.under_floor ?? [], "under", "under the floor"),
  );
}

function showRuler() {
  const { clip } = state;
  const [first, last] = [timeOf(clip, 0), timeOf(clip, clip.frames)];
  const labels = ticks(first, last, lanes.clientWidth / TICK_PIXELS).map((time) => {
    const label = element("span", {}, `${rounded(time, 6)} s`);
    label.style.left = leftOf((time - first) * clip.fps + 0.5);
    return label;
  });
  byId("ruler").replaceChildren(...labels);
}

function showKept() {
  const kept = keptFrames(state.clip);
  const dropped = kept?.reduce(without, [allFrames(state.clip)]) ?? [];
  const blocks = [blocksOf(kept ?? [], "keep", "kept"), blocksOf(dropped, "drop", "dropped")];
  byId("lane-kept").replaceChildren(...blocks.flat());
}

/** Goes to the next fault, or the next start of a contact or of a dip under the floor.
 * @param {1 | -1} way */
export function seekEvent(way) {
  const figure = state.clip.animation?.figure;
  const ranges = figure
    ? [...figure.feet.flatMap((foot) => foot.planted), ...figure.under_floor]
    : [];
  const frames = [
    ...faultsOf(state.clip).map((fault) => fault.frame),
    ...ranges.map((r) => r.start),
  ];
  const ahead = frames.filter((frame) => way * (frame - state.frame) > 0);
  seek(ahead.sort((a, b) => way * (a - b)).at(0) ?? state.frame);
}

/** A press seeks. With Shift, or in the lane of what is kept, a drag chooses a range too. */
function followPointer() {
  /** @type {number | null} */
  let anchor = null;
  onPoint(lanes, (event) => {
    const { left, width } = lanes.getBoundingClientRect();
    const { frames } = state.clip;
    const frame = clamp(Math.floor((frames * (event.clientX - left)) / width), 0, frames - 1);
    if (event.type !== "pointermove") {
      const isInKept = event.target instanceof Node && byId("lane-kept").contains(event.target);
      anchor = event.shiftKey || isInKept ? frame : null;
    } else if (anchor !== null) {
      update({ range: between(anchor, frame) });
    }
    seek(frame);
  });
}

export function showTimeline() {
  followPointer();
  scrubber.addEventListener("input", () => seek(scrubber.valueAsNumber));
  new ResizeObserver(showRuler).observe(lanes);
  watch(["clip"], () => {
    scrubber.max = `${state.clip.frames - 1}`;
    showRuler();
    showEvents();
  });
  watch(["clip", "marks"], showKept);
  watch(["clip", "range"], () => {
    byId("selection").hidden = !state.range;
    if (state.range) cover(byId("selection"), state.range);
  });
  watch(["clip", "frame", "isPlaying"], () => {
    byId("playhead").style.left = leftOf(state.frame + 0.5);
    scrubber.value = `${state.frame}`;
    scrubber.ariaValueText = state.isPlaying ? "playing" : clockText();
  });
}
