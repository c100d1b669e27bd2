// Reads what pack.rs wrote.

import { unit } from "../base/vectors.js";

/** Rows of `width` whole numbers, one after another. @type {(text: string, width: number) => Float64Array} */
export function unpack(text, width) {
  const bytes = atob(text);
  const values = new Float64Array(bytes.length);
  let [length, bits, weight] = [0, 0, 1];
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes.charCodeAt(index);
    // Shifts would wrap at 32 bits.
    bits += (byte & 0x7f) * weight;
    weight *= 0x80;
    if (byte >= 0x80) continue;
    const change = bits % 2 === 0 ? bits / 2 : -(bits + 1) / 2;
    values[length] = change + (length < width ? 0 : values[length - width]);
    length++;
    bits = 0;
    weight = 1;
  }
  return values.slice(0, length);
}

/** @type {(text: string, width: number) => Vector[]} */
export function unpackRows(text, width) {
  const values = unpack(text, width);
  return Array.from({ length: values.length / width }, (_, row) => {
    const numbers = [];
    for (let column = 0; column < width; column++) numbers.push(values[row * width + column]);
    return numbers;
  });
}

/** Unit vectors or quaternions. @type {(text: string, width: number) => Vector[]} */
export const unpackUnits = (text, width) => unpackRows(text, width).map(unit);
