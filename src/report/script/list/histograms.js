// How length and quality are spread over the clips. A bar is a button that lists its clips.

import { state, update, watch } from "../app/state.js";
import { byId, element } from "../base/dom.js";
import { makeOneStop } from "../base/focus.js";
import { extremes, roundStep } from "../base/vectors.js";
import { count, rounded } from "../base/words.js";
import { LENGTH, QUALITY } from "../data/measures.js";
import { report } from "../data/report.js";
import { LISTING_KEYS, listedClips } from "./listing.js";
import { termsOf } from "./search.js";

const MAX_BINS = 20;
/** Of the tallest bar, so that a lone outlier among thousands is seen. */
const LEAST_BAR = 0.12;

/** @typedef {{ low: number, high: number, clips: Clip[] }} Bin */

/** From zero, with round edges. A value on an edge is in the bin above.
 * @type {(measure: Measure) => Bin[]} */
function binsOf(measure) {
  const [, most] = extremes(report.clips.map(measure.value));
  const width = roundStep((most || 1) / MAX_BINS);
  /** @param {number} index */
  const edge = (index) => Number((index * width).toPrecision(12));
  const bins = [];
  for (let index = 0; edge(index) <= most; index++) {
    const [low, high] = [edge(index), edge(index + 1)];
    const clips = report.clips.filter((c) => low <= measure.value(c) && measure.value(c) < high);
    bins.push({ low, high, clips });
  }
  return bins;
}

/** Puts a bin's range in the search, widens the one that is there, or takes it out again.
 * @type {(measure: Measure, bin: Bin, widens: boolean) => void} */
function searchFor({ key }, bin, widens) {
  const terms = termsOf(state.query);
  const before = terms.find((term) => term.startsWith(`${key}:`));
  const kept = widens && before ? before.slice(key.length + 1).split("..") : [];
  const [low, high] = extremes([bin.low, bin.high, ...kept.map(parseFloat)]);
  const term = `${key}:${low}..${high}`;
  const others = terms.filter((other) => other !== before);
  update({ query: (term === before ? others : [...others, term]).join(" ") });
}

/** @type {(measure: Measure, bin: Bin, tallest: number) => HTMLElement} */
function barOf(measure, bin, tallest) {
  const { low, high, clips } = bin;
  if (clips.length === 0) return element("span");
  const title = `${measure.heading} ${rounded(low)} to ${rounded(high)}: ${count(clips.length, "clip")}`;
  const bar = element("button", { type: "button", className: "bin", title, ariaLabel: title });
  const height = Math.max(Math.sqrt(clips.length / tallest), LEAST_BAR);
  bar.style.setProperty("--height", `${100 * height}%`);
  bar.addEventListener("click", ({ shiftKey }) => searchFor(measure, bin, shiftKey));
  return bar;
}

/** @param {Measure} measure */
function histogramOf(measure) {
  const bins = binsOf(measure);
  const [, tallest] = extremes(bins.map((bin) => bin.clips.length));
  const bars = bins.map((bin) => barOf(measure, bin, tallest));
  const group = element("div", { className: "bars", role: "group" }, ...bars);
  group.ariaLabel = `Clips by ${measure.heading}`;
  makeOneStop(group);
  watch([...LISTING_KEYS, "clip"], () => {
    const listed = new Set(listedClips());
    bins.forEach(({ clips }, index) => {
      const share = clips.filter((clip) => listed.has(clip)).length / (clips.length || 1);
      bars[index].style.setProperty("--listed", `${100 * Math.sqrt(share)}%`);
      bars[index].classList.toggle("chosen", clips.includes(state.clip));
    });
  });
  const end = `${rounded(bins[bins.length - 1].high)}${measure === LENGTH ? " s" : ""}`;
  return element(
    "figure",
    { className: "histogram" },
    element("figcaption", { title: measure.meaning }, measure.heading),
    group,
    element("div", { className: "axis" }, element("span", {}, "0"), element("span", {}, end)),
  );
}

export function showHistograms() {
  byId("histograms").hidden = report.clips.length < 2;
  byId("histograms").append(...[LENGTH, ...QUALITY].map(histogramOf));
}
