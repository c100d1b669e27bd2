// The table's columns. One that no clip has a value in is left out.

import { element } from "../base/dom.js";
import { clamp, extremes } from "../base/vectors.js";
import { count } from "../base/words.js";
import { CLEARANCES, FRAMES, LENGTH, QUALITY } from "../data/measures.js";
import { faultCount, LABEL_NAMES, labelsOf, report } from "../data/report.js";
import { VERDICT_TEXTS, verdictOf } from "../marks/marks.js";

/** In characters. A longer name wraps, and other text is cut short. */
const WIDEST_TEXT = 30;
const NARROWEST_NUMBER = 7;

/** @type {(key: string, heading: string, meaning: string, value: (clip: Clip) => string) => Column[]} */
function textColumn(key, heading, meaning, value) {
  const [, longest] = extremes(report.clips.map((clip) => value(clip).length));
  const width = clamp(Math.max(longest, heading.length + 1), 5, WIDEST_TEXT);
  return longest > 0 ? [{ key, heading, meaning, value, cell: value, width, isText: true }] : [];
}

/** @type {(measure: Measure) => Column} */
const numberColumn = (measure) => ({
  ...measure,
  cell: (clip) => measure.format(measure.value(clip)),
  width: Math.max(measure.heading.length, NARROWEST_NUMBER),
});

/** @type {(measure: Measure) => Column} */
const clearanceColumn = (measure) => ({
  ...numberColumn(measure),
  cell(clip) {
    const text = measure.format(measure.value(clip));
    const isLow = measure.value(clip) < report.margin_deg;
    return isLow
      ? element("b", { className: "low", title: "Under the margin" }, `! ${text}`)
      : text;
  },
});

/** @type {Column} */
const MARK = {
  key: "mark",
  heading: "mark",
  meaning: "Whether it is to be kept",
  value: verdictOf,
  cell: (clip) => element("span", { className: verdictOf(clip) }, VERDICT_TEXTS[verdictOf(clip)]),
  width: 6,
  isText: true,
};

/** @param {Clip} clip */
function notesOf(clip) {
  const notes = [
    clip.warnings.length > 0 && count(clip.warnings.length, "warning"),
    faultCount(clip) > 0 && count(faultCount(clip), "fault"),
  ];
  return notes.filter(Boolean).join(", ");
}

/** @type {Column[]} */
export const COLUMNS = [
  ...textColumn("clip", "clip", "The clip's id", (clip) => clip.clip),
  MARK,
  numberColumn(LENGTH),
  ...textColumn("split", "split", "Its split", (clip) => clip.split ?? ""),
  ...LABEL_NAMES.filter((name) => name !== "split" || !report.is_dataset).flatMap((name) =>
    textColumn(`label:${name}`, name, "A label", (clip) => labelsOf(clip, name).join("; ")),
  ),
  ...textColumn("notes", "notes", "Its warnings and faults", notesOf).map((column) => ({
    ...column,
    value: (/** @type {Clip} */ clip) => clip.warnings.length + faultCount(clip),
    startsDescending: true,
  })),
  ...QUALITY.map((measure) => ({ ...numberColumn(measure), startsDescending: true })),
  ...CLEARANCES.map(clearanceColumn),
  numberColumn(FRAMES),
  ...textColumn("group", "group", "The group that shares its direction", (clip) => `${clip.group}`),
  ...textColumn("rest", "rest pose", "What its T-pose is built from", (c) => c.rest_source ?? ""),
  ...textColumn("animation", "animation", "Whether its animation is in the page", (clip) =>
    clip.animation ? "" : "left out",
  ),
];
