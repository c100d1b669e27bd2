// Figure 3 of Ma et al.: the sphere of directions in body axes, with the tracks of the vertical.

import { unpackUnits } from "./motion.js";
import { byId, colourOf, disc, onDrag, report, stroke, surface } from "./page.js";
import {
  cameraAxes,
  clamp,
  cross,
  DEGREES,
  dot,
  FACING,
  LATERAL,
  mix,
  plus,
  times,
  unit,
} from "./vectors.js";

// From dark to light, so that the order shows without colour vision.
const SHADES = [
  [52, 26, 92],
  [58, 84, 140],
  [52, 146, 148],
  [134, 204, 130],
  [250, 244, 180],
];
const [ROWS, MERIDIANS] = [61, 120];
const OWN_TRACK = "#ffd400";
const SHADED_PIXELS = 150;
const LONGEST_CHORD = 0.05;
const YAW = 0.7;

function shadeOf(clearanceDeg) {
  const place = clamp(clearanceDeg / 90, 0, 0.9999) * (SHADES.length - 1);
  return mix(SHADES[Math.floor(place)], SHADES[Math.floor(place) + 1], place % 1);
}

/** A clip's track with points along each arc, and its mirror image if that must clear too. */
function tracksOf(clip) {
  const track = unpackUnits(clip.track, 3).flatMap((point, index, all) => {
    const next = all[index + 1] ?? point;
    const steps = Math.ceil(Math.acos(clamp(dot(point, next), -1, 1)) / LONGEST_CHORD) || 1;
    return Array.from({ length: steps }, (_, step) => unit(mix(point, next, step / steps)));
  });
  return report.mirror ? [track, track.map(([x, y, z]) => [-x, y, z])] : [track];
}

/** Gives the clearance of any direction, from a grid of latitudes and longitudes. */
function clearanceField(tracks) {
  const cell = (point) => point.reduce((key, x) => 128 * key + Math.round(40 * x), 0);
  const points = [...new Map(tracks.flat().map((point) => [cell(point), point])).values()];
  const grid = Float32Array.from({ length: ROWS * MERIDIANS }, (_, index) => {
    const latitude = (Math.floor(index / MERIDIANS) / (ROWS - 1) - 0.5) * Math.PI;
    const [, , r] = cameraAxes((2 * Math.PI * index) / MERIDIANS, latitude);
    let nearest = 0;
    for (const point of points) nearest = Math.max(nearest, Math.abs(dot(r, point)));
    return Math.acos(Math.min(1, nearest)) * DEGREES;
  });
  return ([x, y, z]) => {
    const row = clamp(Math.asin(clamp(y, -1, 1)) / Math.PI + 0.5, 0, 0.9999) * (ROWS - 1);
    const meridian = (Math.atan2(x, z) / (2 * Math.PI) + 1) * MERIDIANS;
    const at = (up, east) =>
      grid[(Math.floor(row) + up) * MERIDIANS + ((Math.floor(meridian) + east) % MERIDIANS)];
    const along = (up) => at(up, 0) + (at(up, 1) - at(up, 0)) * (meridian % 1);
    return along(0) + (along(1) - along(0)) * (row % 1);
  };
}

function shadedBall(field, axes) {
  const image = new ImageData(SHADED_PIXELS, SHADED_PIXELS);
  const across = (pixel) => (2 * pixel + 1) / SHADED_PIXELS - 1;
  for (let pixel = 0; pixel < SHADED_PIXELS ** 2; pixel++) {
    const [x, y] = [across(pixel % SHADED_PIXELS), -across(Math.floor(pixel / SHADED_PIXELS))];
    const z = Math.sqrt(Math.max(0, 1 - x * x - y * y));
    const direction = [0, 1, 2].map((i) => x * axes[0][i] + y * axes[1][i] + z * axes[2][i]);
    image.data.set([...shadeOf(field(direction)), 255], 4 * pixel);
  }
  const ball = new OffscreenCanvas(SHADED_PIXELS, SHADED_PIXELS);
  ball.getContext("2d").putImageData(image, 0, 0);
  return ball;
}

function marginRing(pole) {
  const first = unit(cross(pole, Math.abs(pole[1]) < 0.9 ? [0, 1, 0] : LATERAL));
  const [second, margin] = [cross(pole, first), report.margin_deg / DEGREES];
  return Array.from({ length: 49 }, (_, step) => {
    const angle = (step * Math.PI) / 24;
    const outwards = plus(times(first, Math.cos(angle)), times(second, Math.sin(angle)));
    return plus(times(pole, Math.cos(margin)), times(outwards, Math.sin(margin)));
  });
}

export class Sphere {
  canvas = byId("sphere");
  pitch = 0.5;
  allTracks = report.clips.flatMap(tracksOf);

  constructor() {
    const shades = SHADES.map((shade) => `rgb(${shade})`);
    byId("colour-scale").style.background = `linear-gradient(to right, ${shades})`;
    byId("colouring").addEventListener("change", () => this.draw());
    let last;
    onDrag(this.canvas, (event) => {
      if (event.type === "pointermove") {
        this.#turn((event.clientX - last.clientX) / 110, (event.clientY - last.clientY) / 110);
      }
      last = event;
    });
    this.canvas.addEventListener("keydown", (event) => {
      const ways = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
      if (!ways[event.key]) return;
      event.preventDefault();
      this.#turn(...times(ways[event.key], 0.15));
    });
  }

  #turn(right, down) {
    this.yaw -= right;
    this.pitch = clamp(this.pitch + down, -Math.PI / 2, Math.PI / 2);
    this.draw();
  }

  show(clip) {
    this.chosen = report.directions[clip.group];
    this.ownTracks = tracksOf(clip);
    this.ownField = clearanceField(this.ownTracks);
    // Look from the front or the back, whichever the track comes nearer to.
    const lean = this.ownTracks[0].reduce((z, p) => (Math.abs(p[2]) > Math.abs(z) ? p[2] : z), 0);
    this.yaw = lean < -0.3 ? Math.PI - YAW : YAW;
    this.current = null;
    this.draw();
  }

  /** Canvas x and y, and how far the point is towards the eye. */
  #project(point) {
    const [x, y, z] = this.axes.map((axis) => dot(axis, point));
    return [this.middle + this.radius * x, this.middle - this.radius * y, z];
  }

  /** The parts of the lines that are on the near side, and those on the far side. */
  #halves(lines) {
    const halves = [[], []];
    for (const line of lines) {
      let [part, wasFar] = [null, null];
      for (const point of line.map((point) => this.#project(point))) {
        part?.push(point);
        if (point[2] < 0 !== wasFar) {
          [part, wasFar] = [[point], point[2] < 0];
          halves[Number(wasFar)].push(part);
        }
      }
    }
    return halves;
  }

  #field() {
    if (byId("colouring").value === "clip") return this.ownField;
    this.fieldOfAll ??= clearanceField(this.allTracks);
    return this.fieldOfAll;
  }

  /** Gives a label for each pole on the near side. */
  #drawPoles(pen, name, direction, colour) {
    return [direction, times(direction, -1)].flatMap((pole) => {
      const [ring] = this.#halves([marginRing(pole)]);
      stroke(pen, ring, "white", 4);
      stroke(pen, ring, colour, 2);
      const [x, y, z] = this.#project(pole);
      if (z < 0) return [];
      disc(pen, [x, y], 4.5, "white");
      disc(pen, [x, y], 3, colour);
      return [{ name, colour, x, y }];
    });
  }

  /** Each goes above its pole, or below if another is there. */
  #drawLabels(pen, labels) {
    Object.assign(pen, { font: "600 12px system-ui, sans-serif", textAlign: "center" });
    Object.assign(pen, { strokeStyle: "white", lineWidth: 4 });
    const placed = [];
    for (const { name, colour, x: poleX, y: poleY } of labels.toSorted((a, b) => a.y - b.y)) {
      const half = pen.measureText(name).width / 2 + 3;
      const [x, above] = [clamp(poleX, half, 2 * this.middle - half), Math.max(poleY - 9, 12)];
      const isInTheWay = (other) =>
        Math.abs(other.x - x) < other.half + half && above < other.y + 14;
      const y = placed.some(isInTheWay) ? poleY + 18 : above;
      placed.push({ x, y, half });
      pen.fillStyle = colour;
      pen.strokeText(name, x, y);
      pen.fillText(name, x, y);
    }
  }

  draw() {
    const { pen, width } = surface(this.canvas);
    [this.middle, this.radius] = [width / 2, width / 2 - 6];
    this.axes = cameraAxes(this.yaw, this.pitch);
    pen.save();
    disc(pen, [this.middle, this.middle], this.radius, "white");
    pen.clip();
    pen.drawImage(shadedBall(this.#field(), this.axes), 6, 6, width - 12, width - 12);
    pen.restore();

    const [near, far] = this.#halves(this.ownTracks);
    stroke(pen, this.#halves(this.allTracks)[0], "white", 0.6, 0.3);
    stroke(pen, far, OWN_TRACK, 1, 0.2);
    stroke(pen, near, "black", 3.5);
    stroke(pen, near, OWN_TRACK, 2);

    const { kind, direction } = this.chosen;
    const usual = [
      ["facing", FACING, colourOf("dif")],
      ["lateral", LATERAL, colourOf("faint")],
    ];
    const others = usual.filter(([name]) => name !== kind);
    const name = others.length < usual.length ? `${kind} (chosen)` : "chosen";
    const poles = [...others, [name, unit(direction), colourOf("dim")]];
    const labels = poles.flatMap((pole) => this.#drawPoles(pen, ...pole));
    this.#drawLabels(pen, labels);

    // Kept, so that playing redraws one dot and not every track.
    this.backdrop = new OffscreenCanvas(this.canvas.width, this.canvas.height);
    this.backdrop.getContext("2d").drawImage(this.canvas, 0, 0);
    if (this.current) this.mark(this.current);
  }

  /** Shows where on its track the clip is now. */
  mark(point) {
    this.current = point;
    const { pen, width } = surface(this.canvas);
    const place = this.#project(point);
    pen.drawImage(this.backdrop, 0, 0, width, width);
    pen.globalAlpha = place[2] < 0 ? 0.4 : 1;
    disc(pen, place, 6, "black");
    disc(pen, place, 4, "white");
    pen.globalAlpha = 1;
  }
}
