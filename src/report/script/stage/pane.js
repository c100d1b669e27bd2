// One picture of the 3D view, the source's or the result's, with the notes that lie over it.

import { element, setText } from "../base/dom.js";
import { colourOf, disc, surface } from "../base/paint.js";
import { clamp, distance, extremes } from "../base/vectors.js";
import { rounded } from "../base/words.js";
import { lengthText } from "../data/report.js";
import { Lens } from "./camera.js";
import { writeRoles, writeSides } from "./captions.js";
import { drawFloor, drawPath, squareSide } from "./floor.js";
import { drawSkeleton, isUnderFloor } from "./skeleton.js";

/** @import { Figure } from "../data/figure.js" */
/** @import { Camera } from "./camera.js" */

/** What a pane shows. A `frame` of `null` stands for the T-pose.
 * @typedef {object} Subject
 * @property {Figure} figure
 * @property {number | null} frame
 * @property {Vector[]} pose
 * @property {string} title
 * @property {boolean} isInMetres */

const HOVER_PIXELS = 16;

/** An End Site goes by its joint. @type {(points: Point[], point: number) => string} */
const nameOf = (points, point) =>
  points[point].name ?? `end of ${points[points[point].parent].name}`;

export class Pane {
  canvas = element("canvas", { role: "img" });
  #title = element("figcaption");
  #scale = element("span", { className: "scale" });
  #depth = element("span", { className: "depth" });
  #tip = element("span", { className: "tip", hidden: true });
  figure = element(
    "figure",
    { className: "pane" },
    this.canvas,
    this.#title,
    this.#scale,
    this.#depth,
    this.#tip,
  );
  /** Where the camera looks when it does not follow the body. */
  anchor = [0, 0, 0];
  /** Where the pointer is on the canvas. @type {Vector | null} */
  pointer = null;
  /** The point that the keyboard has asked the name of. @type {number | null} */
  named = null;

  /** @type {(subject: Subject, camera: Camera, centre: Vector) => void} */
  draw(subject, camera, centre) {
    const { figure, frame, pose, title } = subject;
    const picture = surface(this.canvas);
    const lens = new Lens(camera, centre, picture);
    const projected = pose.map((place) => lens.project(place));

    drawFloor(picture, lens, figure);
    if (frame !== null) drawPath(picture.pen, lens, figure, frame);
    drawSkeleton(
      picture.pen,
      lens,
      figure.points,
      pose,
      frame === null ? [] : figure.planted(frame),
    );
    if (frame === null) writeRoles(picture, figure.points, projected);
    else writeSides(picture.pen, figure.points, projected);

    setText(this.#title, title);
    this.canvas.ariaLabel = `Skeleton: ${title || "the clip"}`;
    this.#showScale(subject, lens);
    this.#showDepth(subject);
    this.#showName(subject, projected, picture);
  }

  /** Without perspective, a bar is true everywhere. @type {(subject: Subject, lens: Lens) => void} */
  #showScale({ figure, isInMetres }, lens) {
    const side = squareSide(lens, figure);
    const bar = lens.isFlat ? (side / figure.packed.height) * lens.pixels : 0;
    setText(this.#scale, `${lens.isFlat ? "" : "squares of "}${lengthText(side, isInMetres)}`);
    this.#scale.classList.toggle("with-bar", lens.isFlat);
    this.#scale.style.setProperty("--bar", `${bar}px`);
  }

  /** @param {Subject} subject */
  #showDepth({ figure, pose, isInMetres }) {
    const lowest = pose.reduce((lowest, place) => (place[1] < lowest[1] ? place : lowest));
    const depth = Number((-lowest[1] * figure.packed.height).toPrecision(2));
    this.#depth.hidden = !isUnderFloor(lowest);
    if (!this.#depth.hidden)
      setText(this.#depth, `▼ ${lengthText(depth, isInMetres)} under the floor`);
  }

  /** The first of those that lie together, so that a joint comes before its End Site.
   * @type {(projected: (Vector | null)[]) => number | null} */
  #pointedAt(projected) {
    const { pointer } = this;
    if (!pointer) return this.named;
    const misses = projected.map((at) => (at ? distance(pointer, at) : Infinity));
    const [least] = extremes(misses);
    return least <= HOVER_PIXELS ? misses.indexOf(least) : null;
  }

  /** @type {(subject: Subject, projected: (Vector | null)[], picture: Surface) => void} */
  #showName({ figure, pose }, projected, { pen, width }) {
    const point = this.#pointedAt(projected);
    const at = point === null ? null : projected[point];
    this.#tip.hidden = !at;
    if (point === null || !at) return;
    disc(pen, at, 5, colourOf("ink"));
    disc(pen, at, 3, colourOf("stage"));
    const [name, { role }] = [nameOf(figure.points, point), figure.points[point]];
    const { height, step } = figure.packed;
    const decimals = clamp(-Math.floor(Math.log10(step)) - 1, 0, 20);
    const [x, y, z] = pose[point].map((part) =>
      rounded(Number((part * height).toFixed(decimals)), 9),
    );
    this.#tip.replaceChildren(
      element("b", {}, name),
      role && role !== name ? ` (${role}) ` : " ",
      element("small", {}, `x ${x}, y ${y}, z ${z}`),
    );
    const left = clamp(at[0] + 10, 0, width - this.#tip.offsetWidth);
    this.#tip.style.translate = `${left}px ${Math.max(0, at[1] - this.#tip.offsetHeight - 8)}px`;
  }

  get tipText() {
    return this.#tip.hidden ? "" : this.#tip.textContent;
  }
}
