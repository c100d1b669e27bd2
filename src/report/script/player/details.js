// What there is to say of the chosen clip: its name, measures, labels, warnings and faults.

import { seek } from "../app/playback.js";
import { state, watch } from "../app/state.js";
import { byId, element } from "../base/dom.js";
import { makeOneStop } from "../base/focus.js";
import { count, duration } from "../base/words.js";
import { CLEARANCES, LENGTH, QUALITY } from "../data/measures.js";
import { faultCount, faultsOf } from "../data/report.js";
import { faultText } from "./timeline.js";

/** @type {(name: string, value: string, title?: string) => HTMLElement} */
const fact = (name, value, title = "") =>
  element("div", { title }, element("dt", {}, name), element("dd", {}, value));

/** @param {Clip} clip */
function factsOf(clip) {
  const labels = Object.entries(clip.labels).flatMap(([name, values]) =>
    values.map((value) => fact(name, value)),
  );
  const measures = [...QUALITY, CLEARANCES[0]].map(({ heading, meaning, format, value }) =>
    fact(heading, format(value(clip)), meaning),
  );
  return [...labels, ...(clip.split ? [fact("split", clip.split)] : []), ...measures];
}

/** @param {Clip} clip */
function notesOf(clip) {
  const warnings = clip.warnings.map(({ code, message }) =>
    element("li", { className: "warning" }, element("b", {}, code), ` ${message}`),
  );
  const faults = faultsOf(clip).map((fault) => {
    const button = element("button", { type: "button", className: "link" }, faultText(fault));
    button.addEventListener("click", () => seek(fault.frame));
    return element("li", { className: "fault" }, button);
  });
  const more = faultCount(clip) - faults.length;
  const rest = element("li", {}, `${count(more, "more fault")}; rotfeat inspect lists them`);
  return [...warnings, ...faults, ...(more > 0 ? [rest] : [])];
}

export function showDetails() {
  watch(["clip"], () => {
    const { clip } = state;
    const rate = `${Number(clip.fps.toFixed(2))} fps`;
    byId("clip-name").textContent = clip.clip;
    byId("clip-facts").textContent =
      `${duration(LENGTH.value(clip))}, ${count(clip.frames, "frame")} at ${rate}`;
    byId("clip-measures").replaceChildren(...factsOf(clip));
    byId("clip-notes").replaceChildren(...notesOf(clip));
    makeOneStop(byId("clip-notes"));
    byId("details").scrollTop = 0;
  });
}
