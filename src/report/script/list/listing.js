// The clips that the table lists: those that pass the search and the filters, in the chosen order.

import { chooseClip, state } from "../app/state.js";
import { clamp } from "../base/vectors.js";
import { compareText } from "../base/words.js";
import {
  allValues,
  faultCount,
  faultKinds,
  LABEL_NAMES,
  labelsOf,
  report,
  warningKinds,
} from "../data/report.js";
import { verdictOf } from "../marks/marks.js";
import { COLUMNS } from "./columns.js";
import { searchTest } from "./search.js";

/** One entry of a filter's menu.
 * @typedef {{ value: string, text: string, group?: string, test: (clip: Clip) => boolean }} Choice */

/** A label with more values, as a caption has, is searched and not chosen from. */
const MAX_LABEL_VALUES = 200;

/** A choice for each value that some clip has.
 * @type {(prefix: string, group: string | undefined, valuesOf: (clip: Clip) => string[]) => Choice[]} */
const choicesOf = (prefix, group, valuesOf) =>
  allValues(valuesOf).map((text) => ({
    value: prefix + text,
    text,
    group,
    test: (clip) => valuesOf(clip).includes(text),
  }));

/** @type {(verdict: string, text: string) => Choice} */
const markChoice = (verdict, text) => ({
  value: `mark:${verdict}`,
  text,
  group: "Marks",
  test: (clip) => verdictOf(clip) === verdict,
});

/** Each filter's menu, by its key in the state. The first choice lets every clip pass.
 * @type {Record<"only" | "split" | "label", Choice[]>} */
export const FILTERS = {
  only: [
    { value: "all", text: "all clips", test: () => true },
    {
      value: "noted",
      text: "with warnings or faults",
      test: (clip) => clip.warnings.length + faultCount(clip) > 0,
    },
    { value: "facing", text: "where facing fails", test: (c) => c.facing_deg < report.margin_deg },
    { value: "animated", text: "with animation", test: (clip) => clip.animation !== null },
    ...choicesOf("warning:", "Warnings", warningKinds),
    ...choicesOf("fault:", "Faults", faultKinds),
    markChoice("keep", "to keep"),
    markChoice("part", "to keep in part"),
    markChoice("drop", "to drop"),
    markChoice("unmarked", "unmarked"),
  ],
  split: [
    { value: "", text: "all splits", test: () => true },
    ...choicesOf("", undefined, (clip) => (clip.split ? [clip.split] : [])),
  ],
  label: [
    { value: "", text: "all labels", test: () => true },
    ...LABEL_NAMES.map((name) => choicesOf(`${name}:`, name, (clip) => labelsOf(clip, name)))
      .filter((choices) => choices.length <= MAX_LABEL_VALUES)
      .flat(),
  ],
};

export const FILTER_KEYS = /** @type {const} */ (["only", "split", "label"]);

/** The parts of the state that the listing follows. @type {(keyof State)[]} */
export const LISTING_KEYS = [...FILTER_KEYS, "query", "sort", "marks"];

/** @param {string} sort */
export function orderOf(sort) {
  const isDescending = sort.startsWith("-");
  const column = COLUMNS.find(({ key }) => key === sort.slice(Number(isDescending)));
  return column && { column, isDescending };
}

/** @param {Clip[]} clips */
function sorted(clips) {
  const order = orderOf(state.sort);
  if (!order) return clips;
  const sign = order.isDescending ? -1 : 1;
  /** @type {(a: number | string, b: number | string) => number} */
  const compare = (a, b) => (typeof a === "string" ? compareText(a, `${b}`) : a - Number(b));
  return clips
    .map((clip) => ({ clip, value: order.column.value(clip) }))
    .sort((a, b) => sign * compare(a.value, b.value))
    .map(({ clip }) => clip);
}

/** @type {{ asked: State, clips: Clip[] } | undefined} */
let last;

export function listedClips() {
  if (last && LISTING_KEYS.every((key) => last?.asked[key] === state[key])) return last.clips;
  const chosen = FILTER_KEYS.flatMap((key) => FILTERS[key].filter((c) => c.value === state[key]));
  const tests = [...chosen.map((choice) => choice.test), searchTest(state.query)];
  const clips = sorted(report.clips.filter((clip) => tests.every((test) => test(clip))));
  last = { asked: { ...state }, clips };
  return clips;
}

/** Chooses the clip that is this many rows after another; the first, if that is not listed.
 * @type {(rows: number, from?: Clip) => void} */
export function chooseNext(rows, from = state.clip) {
  const clips = listedClips();
  const row = clips.indexOf(from);
  const next = clips.at(row < 0 ? 0 : clamp(row + rows, 0, clips.length - 1));
  if (next) chooseClip(next);
}
