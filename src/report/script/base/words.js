// Numbers as people read them.

const WHOLE = new Intl.NumberFormat("en");

/** @param {number} number */
export const whole = (number) => WHOLE.format(number);

/** @type {(number: number, noun: string) => string} */
export const count = (number, noun) => `${whole(number)} ${noun}${number === 1 ? "" : "s"}`;

/** @param {number} angle */
export const degrees = (angle) => `${angle.toFixed(1)}°`;

/** With no more than these significant digits, and a true minus sign. @param {number} value */
export function rounded(value, digits = 3) {
  const near = Number(value.toPrecision(digits));
  if (Math.abs(near) >= 1000) return whole(near).replace("-", "−");
  const isTiny = near !== 0 && Math.abs(near) < 1e-4;
  return (isTiny ? near.toExponential(0) : String(near)).replaceAll("-", "−");
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 120) return `${seconds.toFixed(1)} s`;
  return seconds < 7200 ? `${(seconds / 60).toFixed(1)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** @param {Direction} direction */
export function directionName({ kind, direction }) {
  if (kind === "facing" || kind === "lateral") return kind;
  return `(${direction.map((x) => x.toFixed(2).replace("-", "−")).join(", ")})`;
}

/** Sorts 2 before 10. */
export const compareText = new Intl.Collator("en", { numeric: true }).compare;
