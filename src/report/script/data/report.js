// The report's data, and what follows from a clip's row.

import { byId } from "../base/dom.js";
import { sum } from "../base/vectors.js";
import { compareText, rounded } from "../base/words.js";

/** @type {ReportData} */
export const report = JSON.parse(byId("data").textContent);

/** @type {FeatureSet[]} */
export const SETS = ["gf", "dif", "dim", "steady"];

/** The values that some clip has, in order. @param {(clip: Clip) => string[]} valuesOf */
export const allValues = (valuesOf) =>
  [...new Set(report.clips.flatMap(valuesOf))].sort(compareText);

export const LABEL_NAMES = allValues((clip) => Object.keys(clip.labels));

/** @type {(clip: Clip, name: string) => string[]} */
export const labelsOf = ({ labels }, name) => (Object.hasOwn(labels, name) ? labels[name] : []);

/** @param {Clip} clip */
export const warningKinds = (clip) => clip.warnings.map((warning) => warning.code);

/** @param {Clip} clip */
export const faultKinds = (clip) => Object.keys(clip.fault_counts);

/** @param {Clip} clip */
export const faultCount = (clip) => sum(Object.values(clip.fault_counts));

/** Those whose frames the page has. @param {Clip} clip */
export const faultsOf = (clip) => (clip.animation ?? clip).faults;

/** Seconds from the start of the clip's file. @type {(clip: Clip, frame: number) => number} */
export const timeOf = ({ origin, fps }, frame) => origin.start / origin.fps + frame / fps;

/** @type {(length: number, isInMetres: boolean) => string} */
export function lengthText(length, isInMetres) {
  const text = rounded(length);
  return `${text} ${isInMetres ? "m" : `unit${text === "1" ? "" : "s"}`}`;
}
