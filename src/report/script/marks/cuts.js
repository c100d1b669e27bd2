// The table that `--cuts` reads: a row for all that is kept, in the sources' ids and seconds.

import { compareText } from "../base/words.js";
import { LABEL_NAMES, labelsOf, report } from "../data/report.js";
import { allFrames, keptFrames, keyOf } from "./marks.js";

/** @typedef {{ clip: string, start: number, end: number, name: string, labels: string[] }} Cut */

const ROUNDING_FRAMES = 1e-6;
/** Those that mean something else in a table of cuts. */
const OWN_HEADINGS = /^(clip|name|start|end)([ _-]frame)?$/;

/** One clip for each row that could make it: a mirrored copy and its original count once. */
export function sourceClips() {
  const copiesFirst = report.clips.toSorted((a, b) => Number(!a.mirrored) - Number(!b.mirrored));
  return [...new Map(copiesFirst.map((clip) => [keyOf(clip), clip])).values()];
}

/** A cut may have had its labels from the table that this one replaces, so it takes them along.
 * A cell has room for one value. @type {(clip: Clip, name: string) => string} */
function labelOfCut(clip, name) {
  const values = labelsOf(clip, name);
  return clip.origin.cut && !clip.mirrored && values.length === 1 ? values[0] : "";
}

const CUT_LABELS = LABEL_NAMES.filter(
  (name) => !OWN_HEADINGS.test(name) && report.clips.some((clip) => labelOfCut(clip, name)),
);

/** The frames of the source that give these frames of the clip, and none that is dropped.
 * @type {(clip: Clip, kept: Frames) => Frames} */
function inSource({ origin, fps, frames }, kept) {
  const ratio = origin.fps / fps;
  /** @param {number} frame */
  const atOrBefore = (frame) => origin.start + Math.floor(frame * ratio + ROUNDING_FRAMES);
  /** @param {number} frame */
  const atOrAfter = (frame) => origin.start + Math.ceil(frame * ratio - ROUNDING_FRAMES);
  // Where the source has fewer frames, the next one outwards may be the very one that is dropped.
  const [first, last] = ratio >= 1 ? [atOrBefore, atOrAfter] : [atOrAfter, atOrBefore];
  const end = kept.end === frames ? origin.end : Math.min(last(kept.end - 1) + 1, origin.end);
  return { start: first(kept.start), end };
}

/** @type {(keepsUnmarked: boolean) => Cut[]} */
export function keptCuts(keepsUnmarked) {
  const cuts = sourceClips().flatMap((clip) => {
    const { origin } = clip;
    const kept = keptFrames(clip) ?? (keepsUnmarked ? [allFrames(clip)] : []);
    return kept
      .map((range) => inSource(clip, range))
      .filter(({ start, end }) => start < end)
      .map(({ start, end }) => ({
        clip: origin.clip,
        start: start / origin.fps,
        end: end / origin.fps,
        name: origin.cut ?? "",
        labels: CUT_LABELS.map((name) => labelOfCut(clip, name)),
      }));
  });
  cuts.sort((a, b) => compareText(a.clip, b.clip) || a.start - b.start);
  renameRepeats(cuts);
  return cuts;
}

/** A cut keeps its name. If it is now in pieces, the later ones are numbered. @param {Cut[]} cuts */
function renameRepeats(cuts) {
  /** @type {(cut: Cut, name?: string) => string} */
  const idOf = (cut, name = cut.name) => `${cut.clip}/${name.toLowerCase()}`;
  const [taken, seen] = [new Set(cuts.map((cut) => idOf(cut))), new Set()];
  for (const cut of cuts.filter((cut) => cut.name)) {
    if (seen.has(idOf(cut))) {
      let number = 2;
      while (taken.has(idOf(cut, `${cut.name}_${number}`))) number++;
      cut.name += `_${number}`;
    }
    seen.add(idOf(cut));
    taken.add(idOf(cut));
  }
}

/** An apostrophe keeps a spreadsheet from running the text, and `--cuts` takes it off again.
 * @param {string} text */
function cell(text) {
  const harmless = /^'*[=+\-@\t\r]/.test(text) ? `'${text}` : text;
  return /[",;|\s]/.test(harmless) ? `"${harmless.replaceAll('"', '""')}"` : harmless;
}

/** @param {Cut[]} cuts */
export function toCsv(cuts) {
  /** @param {number} time */
  const seconds = (time) => Number(time.toFixed(6));
  const rows = cuts.map(({ clip, start, end, name, labels }) => [
    cell(clip),
    seconds(start),
    seconds(end),
    ...[name, ...labels].map(cell),
  ]);
  const headings = ["clip", "start", "end", "name", ...CUT_LABELS].map(cell);
  const text = [headings, ...rows].map((row) => `${row.join(",")}\n`).join("");
  // Excel takes a file for UTF-8 only if it has a byte order mark.
  return /\P{ASCII}/u.test(text) ? `\ufeff${text}` : text;
}
