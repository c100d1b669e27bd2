// The search box's language. Every term must hold:
//
//   walk              in the id, a label, the split, or a kind of warning or fault
//   actor:ann         these whole words, in that field
//   jerk>200          a measure; also <, <=, >= and length:2..4
//   -fault:spike      the opposite

import { MEASURES } from "../data/measures.js";
import { faultKinds, LABEL_NAMES, labelsOf, warningKinds } from "../data/report.js";
import { verdictOf } from "../marks/marks.js";

/** @typedef {(clip: Clip) => boolean} Test */
/** @typedef {(clip: Clip) => string[]} Field */

/** @type {Map<string, Field>} */
const FIELDS = new Map([
  ["clip", (clip) => [clip.clip]],
  ["mark", (clip) => [verdictOf(clip)]],
  ["group", (clip) => [`${clip.group}`]],
  ["rest", (clip) => [clip.rest_source ?? ""]],
  ["warning", warningKinds],
  ["fault", faultKinds],
]);
for (const name of LABEL_NAMES) FIELDS.set(name.toLowerCase(), (clip) => labelsOf(clip, name));
FIELDS.set("split", (clip) => (clip.split ? [clip.split] : labelsOf(clip, "split")));

/** @type {Record<string, (value: number, limit: number) => boolean>} */
const COMPARISONS = {
  "<": (value, limit) => value < limit,
  ">": (value, limit) => value > limit,
  "<=": (value, limit) => value <= limit,
  ">=": (value, limit) => value >= limit,
};

/** @type {WeakMap<Clip, string>} */
const texts = new WeakMap();

/** All that a plain word is looked for in. @param {Clip} clip */
function textOf(clip) {
  const known = texts.get(clip);
  if (known) return known;
  const labels = Object.values(clip.labels).flat();
  const parts = [clip.clip, clip.split, ...labels, ...warningKinds(clip), ...faultKinds(clip)];
  const text = parts.join("\n").toLowerCase();
  texts.set(clip, text);
  return text;
}

/** Whether a file's name or path, with or without its extension, is that of the clip's source.
 * @type {(clip: Clip, name: string) => boolean} */
export function comesFrom(clip, name) {
  const path = name.toLowerCase().replaceAll("\\", "/");
  const [stem, id] = [path.replace(/\.(?!mir)[a-z]*$/, ""), clip.origin.clip.toLowerCase()];
  return `/${stem}`.endsWith(`/${id}`) || `/${id}/`.includes(`/${stem}/`);
}

/** @param {string} text */
const asWords = (text) =>
  ` ${text
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, " ")
    .trim()} `;

/** Terms part at white space that is not in quotes, nor around a comparison. @param {string} query */
export const termsOf = (query) =>
  query.replace(/\s*([<>]=?)\s*(?=[\d.])/g, "$1").match(/(?:"[^"]*"?|[^\s"])+/g) ?? [];

/** @type {(measure: Measure, sign: string, value: string) => Test} */
function measureTest(measure, sign, value) {
  const [low, high] = value.split("..");
  if (sign !== ":") return (clip) => COMPARISONS[sign](measure.value(clip), parseFloat(low));
  if (high === undefined) return (clip) => measure.value(clip) === parseFloat(low);
  const [least, limit] = [parseFloat(low || "-Infinity"), parseFloat(high || "Infinity")];
  return (clip) => least <= measure.value(clip) && measure.value(clip) < limit;
}

/** @type {(term: string) => Test} */
function termTest(term) {
  if (/^-./.test(term)) {
    const test = termTest(term.slice(1));
    return (clip) => !test(clip);
  }
  const [, name, sign, value] = term.match(/^(.+?)(:|[<>]=?)(.*)$/) ?? [];
  const measure = MEASURES.find((measure) => measure.key === name);
  const field = sign === ":" && FIELDS.get(name);
  if (measure) return value ? measureTest(measure, sign, value) : () => true;
  if (field && !value) return (clip) => field(clip).some(Boolean);
  if (field) {
    const words = asWords(value);
    return (clip) => field(clip).some((text) => asWords(text).includes(words));
  }
  return (clip) => textOf(clip).includes(term) || comesFrom(clip, term);
}

/** @type {(query: string) => Test} */
export function searchTest(query) {
  const typed = query.trim().toLowerCase();
  const tests = termsOf(typed).map((term) => termTest(term.replaceAll('"', "")));
  // An id is found as it is typed, even if it looks like some other term.
  return (clip) => tests.every((test) => test(clip)) || clip.clip.toLowerCase() === typed;
}
