// Drawing on canvases, in the colours that the styles give.

const DARK = matchMedia("(prefers-color-scheme: dark)");

/** @type {Map<string, string>} */
const colours = new Map();
DARK.addEventListener("change", () => colours.clear());

/** The value of a CSS variable. @param {string} name */
export function colourOf(name) {
  const colour =
    colours.get(name) ?? getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
  colours.set(name, colour);
  return colour;
}

/** Calls `draw` when the element changes size or comes into sight, and when the theme changes.
 * @type {(target: Element, draw: () => void) => { isInSight: boolean }} */
export function keepDrawn(target, draw) {
  const sight = { isInSight: false };
  new IntersectionObserver((entries) => {
    sight.isInSight = entries[entries.length - 1].isIntersecting;
    if (sight.isInSight) draw();
  }).observe(target);
  new ResizeObserver(() => draw()).observe(target);
  DARK.addEventListener("change", () => draw());
  return sight;
}

/** Clears a canvas, and makes it as sharp as the screen. @type {(canvas: HTMLCanvasElement) => Surface} */
export function surface(canvas) {
  const [width, height, ratio] = [canvas.clientWidth, canvas.clientHeight, devicePixelRatio];
  const size = [width, height].map((pixels) => Math.max(1, Math.round(pixels * ratio)));
  if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
  const pen = /** @type {Pen} */ (canvas.getContext("2d"));
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.clearRect(0, 0, width, height);
  Object.assign(pen, { lineCap: "round", lineJoin: "round" });
  return { pen, width, height };
}

/** @type {(pen: Pen, line: Vector[]) => void} */
function trace(pen, line) {
  pen.moveTo(line[0][0], line[0][1]);
  for (const point of line) pen.lineTo(point[0], point[1]);
}

/** @type {(pen: Pen, lines: Vector[][], colour: string, width: number, alpha?: number) => void} */
export function stroke(pen, lines, strokeStyle, lineWidth, globalAlpha = 1) {
  Object.assign(pen, { strokeStyle, lineWidth, globalAlpha }).beginPath();
  for (const line of lines) trace(pen, line);
  pen.stroke();
  pen.globalAlpha = 1;
}

/** @type {(pen: Pen, corners: Vector[], colour: string, alpha?: number) => void} */
export function fill(pen, corners, fillStyle, globalAlpha = 1) {
  Object.assign(pen, { fillStyle, globalAlpha }).beginPath();
  trace(pen, corners);
  pen.fill();
  pen.globalAlpha = 1;
}

/** @type {(pen: Pen, centre: Vector, radius: number, colour: string, alpha?: number) => void} */
export function disc(pen, [x, y], radius, fillStyle, globalAlpha = 1) {
  Object.assign(pen, { fillStyle, globalAlpha }).beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
  pen.globalAlpha = 1;
}

/** Writes with the text's middle at the height of `place`. A halo keeps it legible over lines.
 * @param {Pen} pen
 * @param {string} text
 * @param {Vector} place
 * @param {{ colour: string, align?: CanvasTextAlign, halo?: string, isBold?: boolean }} style */
export function write(pen, text, [x, y], { colour, align = "center", halo, isBold }) {
  pen.font = fontOf(isBold);
  Object.assign(pen, { fillStyle: colour, textAlign: align, textBaseline: "middle" });
  if (halo) Object.assign(pen, { strokeStyle: halo, lineWidth: 3.5 }).strokeText(text, x, y);
  pen.fillText(text, x, y);
}

/** @type {(pen: Pen, text: string, isBold?: boolean) => number} */
export function widthOf(pen, text, isBold) {
  pen.font = fontOf(isBold);
  return pen.measureText(text).width;
}

const fontOf = (isBold = false) => `${isBold ? 600 : 400} 11px system-ui, sans-serif`;
