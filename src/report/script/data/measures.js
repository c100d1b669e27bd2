// The numbers by which clips are sorted, searched and counted.

import { clamp } from "../base/vectors.js";
import { degrees, duration, rounded, whole } from "../base/words.js";
import { report } from "./report.js";

/** All of a column has the decimals that give three digits to the value at this quantile. */
const TYPICAL_QUANTILE = 0.9;
const MAX_DECIMALS = 5;

/** @type {Measure} */
export const LENGTH = {
  key: "length",
  heading: "length",
  meaning: "Seconds",
  value: (clip) => clip.frames / clip.fps,
  format: duration,
};

/** @type {Measure} */
export const FRAMES = {
  key: "frames",
  heading: "frames",
  meaning: "The number of frames",
  value: (clip) => clip.frames,
  format: whole,
};

/** @type {(key: keyof Clip["quality"], meaning: string) => Measure} */
function quality(key, meaning) {
  const values = Float64Array.from(report.clips, (clip) => clip.quality[key]).sort();
  const typical = values[Math.floor(TYPICAL_QUANTILE * values.length)] || values.at(-1) || 1;
  const decimals = clamp(2 - Math.floor(Math.log10(typical)), 0, MAX_DECIMALS);
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  const fixed = new Intl.NumberFormat("en", digits);
  // Among clips in centimetres, one in metres must not read as 0.
  /** @param {number} value */
  const format = (value) => (decimals < 2 && value < 1 ? rounded(value, 1) : fixed.format(value));
  return {
    key,
    heading: key.replace("_", " "),
    meaning,
    value: (clip) => clip.quality[key],
    format,
  };
}

export const QUALITY = [
  quality("foot_skate", "The mean speed of a foot that is on the floor, in length/s"),
  quality("penetration", "How far the body's lowest point is below the floor, on average"),
  quality("floating", "How far the body's lowest point is above the floor, on average"),
  quality("jerk", "The mean jerk of the joints, in length/s³"),
];

/** @type {(heading: string, whose: string, value: Measure["value"]) => Measure} */
const clearance = (heading, whose, value) => ({
  key: heading.replace(" ", "_"),
  heading,
  meaning: `The smallest angle between the vertical and ${whose}, including between frames`,
  value,
  format: degrees,
});

export const CLEARANCES = [
  clearance("facing", "where the body faces", (clip) => clip.facing_deg),
  clearance("lateral", "the line from hip to hip", (clip) => clip.lateral_deg),
  clearance("chosen", "the direction of the clip's group", (clip) => clip.clearance_deg),
  clearance("best alone", "the best direction for this clip alone", (clip) => clip.search_deg),
];

export const MEASURES = [LENGTH, FRAMES, ...QUALITY, ...CLEARANCES];
