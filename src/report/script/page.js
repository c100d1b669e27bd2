// The report's data, and small helpers for the document. Text only ever enters it as text.

export const byId = (id) => document.getElementById(id);
export const report = JSON.parse(byId("data").textContent);
export const SETS = ["gf", "dif", "dim", "steady"];

export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export const colourOf = (name) =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

export const whole = (number) => number.toLocaleString("en");
export const count = (number, noun) => `${whole(number)} ${noun}${number === 1 ? "" : "s"}`;
export const degrees = (angle) => `${angle.toFixed(1)}°`;

export function duration(seconds) {
  if (seconds < 120) return `${seconds.toFixed(1)} s`;
  return seconds < 7200 ? `${(seconds / 60).toFixed(1)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function directionName({ kind, direction }) {
  const isNamed = kind === "facing" || kind === "lateral";
  return isNamed ? kind : `(${direction.map((x) => x.toFixed(2).replace("-", "−")).join(", ")})`;
}

/** A cleared context, in CSS pixels, as sharp as the screen. */
export function surface(canvas) {
  const [width, height, ratio] = [canvas.clientWidth, canvas.clientHeight, devicePixelRatio];
  const size = [width, height].map((pixels) => Math.round(pixels * ratio));
  if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
  const pen = canvas.getContext("2d");
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.clearRect(0, 0, width, height);
  Object.assign(pen, { lineCap: "round", lineJoin: "round", font: "11px system-ui, sans-serif" });
  return { pen, width, height };
}

/** Draws lines, each a list of [x, y]. */
export function stroke(pen, lines, strokeStyle, lineWidth, globalAlpha = 1) {
  Object.assign(pen, { strokeStyle, lineWidth, globalAlpha }).beginPath();
  for (const line of lines) {
    pen.moveTo(line[0][0], line[0][1]);
    for (const point of line) pen.lineTo(point[0], point[1]);
  }
  pen.stroke();
  pen.globalAlpha = 1;
}

export function disc(pen, [x, y], radius, fillStyle) {
  Object.assign(pen, { fillStyle }).beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
}

/** Calls `moved` with each pointer event from a press on the element to its release. */
export function onDrag(target, moved) {
  target.addEventListener("pointerdown", (event) => {
    target.setPointerCapture(event.pointerId);
    moved(event);
  });
  target.addEventListener("pointermove", (event) => {
    if (target.hasPointerCapture(event.pointerId)) moved(event);
  });
}
