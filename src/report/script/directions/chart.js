// One value over time in several feature sets, with a cursor at the present frame.

import { seek } from "../app/playback.js";
import { element, onPoint } from "../base/dom.js";
import { colourOf, stroke, surface, write } from "../base/paint.js";
import { clamp, extremes, ticks } from "../base/vectors.js";
import { rounded } from "../base/words.js";
import { report, timeOf } from "../data/report.js";

/** @typedef {object} Plot
 * @property {string} title
 * @property {string} units
 * @property {FeatureSet[]} sets
 * @property {(set: FeatureSet, frame: number) => number} value
 * @property {boolean} [isClearance] */

const PAD = { left: 58, right: 10, top: 8, bottom: 22 };
/** So that the sets differ in more than colour. @type {Record<FeatureSet, number[]>} */
const DASHES = { gf: [1, 4], dif: [], dim: [10, 3, 1, 3], steady: [6, 4] };

/** The least and the greatest frame of each pixel column, so that no spike is lost.
 * @type {(values: Float32Array, columns: number) => number[]} */
function extremeFrames(values, columns) {
  const frames = [];
  const step = Math.ceil(values.length / columns);
  for (let first = 0; first < values.length; first += step) {
    let [low, high] = [first, first];
    for (let frame = first; frame < Math.min(first + step, values.length); frame++) {
      if (values[frame] < values[low]) low = frame;
      if (values[frame] > values[high]) high = frame;
    }
    frames.push(Math.min(low, high), Math.max(low, high));
  }
  return frames;
}

/** With a little to spare. @param {Float32Array[]} series */
function rangeOf(series) {
  const [low, high] = extremes(series.flatMap(extremes));
  const spare = 0.05 * (high - low) || Math.abs(high) || 1;
  return [low - spare, high + spare];
}

export class Chart {
  #canvas = element("canvas", { role: "img" });
  #cursor = element("div", { className: "cursor" });
  #width = 0;

  /** @param {Clip} clip @param {Plot} plot */
  constructor(clip, plot) {
    this.clip = clip;
    this.plot = plot;
    this.last = Math.max(clip.frames - 1, 1);
    this.series = plot.sets.map((set) => ({
      set,
      values: Float32Array.from({ length: clip.frames }, (_, frame) => plot.value(set, frame)),
      reading: element("span", { className: `reading ${set}` }),
    }));
    this.range = plot.isClearance ? [0, 90] : rangeOf(this.series.map(({ values }) => values));

    this.#canvas.ariaLabel = `${plot.title} over time, in ${plot.units}`;
    const area = element("div", { className: "plot" }, this.#canvas, this.#cursor);
    const title = element("span", { className: "title" }, plot.title);
    const caption = element("figcaption", {}, title, ...this.series.map(({ reading }) => reading));
    this.figure = element("figure", { className: "chart" }, caption, area);
    onPoint(area, ({ clientX }) => {
      const { left, width } = area.getBoundingClientRect();
      seek((this.last * (clientX - left - PAD.left)) / (width - PAD.left - PAD.right));
    });
  }

  /** @param {number} frame */
  #x(frame) {
    return PAD.left + (frame / this.last) * (this.#width - PAD.left - PAD.right);
  }

  draw() {
    const picture = surface(this.#canvas);
    const { pen, width, height } = picture;
    const [[low, high], bottom] = [this.range, height - PAD.bottom];
    /** @param {number} value */
    const y = (value) => bottom - ((value - low) / (high - low)) * (bottom - PAD.top);
    this.#width = width;
    if (this.plot.isClearance) {
      const margin = y(report.margin_deg);
      pen.fillStyle = colourOf("bad-wash");
      pen.fillRect(PAD.left, margin, width - PAD.left - PAD.right, bottom - margin);
      write(pen, "margin", [width - PAD.right - 4, bottom - 8], {
        colour: colourOf("bad"),
        align: "right",
      });
    }
    this.#drawAxes(picture, y);
    for (const { set, values } of this.series) {
      const line = extremeFrames(values, width).map((frame) => [this.#x(frame), y(values[frame])]);
      pen.setLineDash(DASHES[set]);
      stroke(pen, [line], colourOf(set), 1.6);
    }
    pen.setLineDash([]);
  }

  /** @type {(surface: Surface, y: (value: number) => number) => void} */
  #drawAxes({ pen, width, height }, y) {
    const [{ clip, range }, colour, bottom] = [this, colourOf("faint"), height - PAD.bottom];
    /** @type {(from: Vector, to: Vector) => void} */
    const rule = (from, to) => stroke(pen, [[from, to]], colourOf("line"), 1);
    for (const value of this.plot.isClearance ? [0, 30, 60, 90] : ticks(range[0], range[1], 5)) {
      rule([PAD.left, y(value)], [width - PAD.right, y(value)]);
      write(pen, rounded(value, 5), [PAD.left - 5, y(value)], { colour, align: "right" });
    }
    for (const time of ticks(timeOf(clip, 0), timeOf(clip, this.last), width / 80)) {
      const x = this.#x((time - timeOf(clip, 0)) * clip.fps);
      rule([x, PAD.top], [x, bottom + 3]);
      write(pen, `${rounded(time, 6)} s`, [x, bottom + 12], { colour });
    }
    pen.save();
    pen.rotate(-Math.PI / 2);
    write(pen, this.plot.units, [-(PAD.top + bottom) / 2, 7], { colour });
    pen.restore();
  }

  /** @param {number} frame */
  mark(frame) {
    const decimals = clamp(2 - Math.floor(Math.log10(this.range[1] - this.range[0])), 0, 8);
    this.#cursor.style.left = `${this.#x(frame)}px`;
    for (const { set, values, reading } of this.series) {
      const value = Number(values[frame].toFixed(decimals));
      reading.textContent = `${set.toUpperCase()} ${rounded(value, 6)}`;
    }
  }
}
