// Figures 6 and 9 of Ma et al.: values over time in each feature set, with a cursor.

import { byId, colourOf, element, onDrag, report, SETS, stroke, surface } from "./page.js";
import { clamp } from "./vectors.js";

const PAD = { left: 58, right: 10, top: 8, bottom: 32 };

const tidy = (value, maximumSignificantDigits) =>
  (value + 0).toLocaleString("en", { maximumSignificantDigits }).replace("-", "−");

/** Round values from low to high, about `most` of them. */
function ticks(low, high, most) {
  const power = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = power * [1, 2, 5, 10].find((factor) => (high - low) / (power * factor) <= most);
  const first = Math.ceil(low / step);
  const length = Math.floor(high / step) - first + 1;
  return Array.from({ length }, (_, index) => (first + index) * step);
}

/** The least and the greatest frame of each pixel column, so that no spike is lost. */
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

class Chart {
  constructor(motion, onSeek, { title, units, sets, value, isClearance }) {
    Object.assign(this, { motion, units, isClearance });
    this.last = Math.max(motion.frames - 1, 1);
    this.series = sets.map((set) => ({
      set,
      values: Float32Array.from({ length: motion.frames }, (_, frame) => value(set, frame)),
      reading: element("span", `reading ${set}`),
    }));
    [this.canvas, this.cursor] = [element("canvas"), element("div", "cursor")];
    const readings = this.series.map((series) => series.reading);
    const plot = element("div", "plot", this.canvas, this.cursor);
    const caption = element("figcaption", "", element("span", "title", title), ...readings);
    this.figure = element("figure", "chart", caption, plot);
    onDrag(plot, ({ clientX }) => {
      const { left, width } = plot.getBoundingClientRect();
      onSeek(
        Math.round((this.last * (clientX - left - PAD.left)) / (width - PAD.left - PAD.right)),
      );
    });
  }

  #range() {
    if (this.isClearance) return [0, 90];
    const extreme = (pick) =>
      pick(...this.series.map((s) => s.values.reduce((a, b) => pick(a, b))));
    const [low, high] = [extreme(Math.min), extreme(Math.max)];
    const spare = 0.05 * (high - low) || Math.abs(high) || 1;
    return [low - spare, high + spare];
  }

  draw() {
    const { pen, width, height } = surface(this.canvas);
    const [low, high] = this.#range();
    const [right, bottom] = [width - PAD.right, height - PAD.bottom];
    const y = (value) => bottom - ((value - low) / (high - low)) * (bottom - PAD.top);
    this.x = (frame) => PAD.left + (frame / this.last) * (right - PAD.left);
    const label = (text, x, y, textAlign, fillStyle = colourOf("faint")) =>
      Object.assign(pen, { textAlign, fillStyle }).fillText(text, x, y);

    if (this.isClearance) {
      pen.fillStyle = "#fbe9e7";
      pen.fillRect(PAD.left, y(report.margin_deg), right - PAD.left, bottom - y(report.margin_deg));
      label("margin", right - 4, bottom - 4, "right", "#b3261e");
    }
    for (const value of this.isClearance ? [0, 30, 60, 90] : ticks(low, high, 5)) {
      stroke(
        pen,
        [
          [
            [PAD.left, y(value)],
            [right, y(value)],
          ],
        ],
        colourOf("line"),
        1,
      );
      label(tidy(value, 5), PAD.left - 5, y(value) + 4, "right");
    }
    const { clip } = this.motion;
    for (const time of ticks(clip.start_s, this.motion.time(this.last), width / 70)) {
      const x = this.x((time - clip.start_s) * clip.fps);
      stroke(
        pen,
        [
          [
            [x, PAD.top],
            [x, bottom + 3],
          ],
        ],
        colourOf("line"),
        1,
      );
      label(tidy(time, 6), x, bottom + 14, "center");
    }
    label("time (s)", (PAD.left + right) / 2, height - 4, "center");
    pen.save();
    pen.rotate(-Math.PI / 2);
    label(this.units, -(PAD.top + bottom) / 2, 10, "center");
    pen.restore();

    for (const { set, values } of this.series) {
      const line = extremeFrames(values, width).map((frame) => [this.x(frame), y(values[frame])]);
      pen.setLineDash({ gf: [1, 4], steady: [6, 4] }[set] ?? []);
      stroke(pen, [line], colourOf(set), set === "dim" ? 1.4 : 2);
    }
    pen.setLineDash([]);
    this.decimals = clamp(2 - Math.floor(Math.log10(high - low)), 0, 8);
  }

  mark(frame) {
    this.cursor.style.left = `${this.x(frame)}px`;
    for (const { set, values, reading } of this.series) {
      reading.textContent = `${set.toUpperCase()} ${tidy(+values[frame].toFixed(this.decimals), 6)}`;
    }
  }
}

/** Replaces the charts with those of a motion and one of its joints, and returns them. */
export function showCurves(motion, joint, onSeek) {
  const position = (name, axis) => ({
    title: `${motion.packed.names[joint]} ${name}`,
    units: "file units from root",
    sets: SETS,
    value: (set, frame) => motion.point(set, frame, joint)[axis],
  });
  const charts = [
    {
      title: "Heading rate",
      units: "degrees/s",
      sets: ["dif", "dim", "steady"],
      value: (set, frame) => motion.headingRate(set, frame),
    },
    position("x", 0),
    {
      title: "Clearance",
      units: "degrees",
      sets: ["dif", "dim"],
      value: (set, frame) => motion.clearance(set, frame),
      isClearance: true,
    },
    position("z", 2),
  ].map((chart) => new Chart(motion, onSeek, chart));
  byId("curves").replaceChildren(...charts.map((chart) => chart.figure));
  for (const chart of charts) chart.draw();
  return charts;
}
