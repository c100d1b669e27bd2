// What holds of the whole page: its totals, its failed files and warnings, and what it leaves out.

import { byId, element } from "../base/dom.js";
import { extremes, sum } from "../base/vectors.js";
import { count, degrees, directionName, duration, whole } from "../base/words.js";
import { LENGTH } from "../data/measures.js";
import { faultCount, report } from "../data/report.js";

const MAX_GROUPS_NAMED = 4;
/** In a window that is less tall, the run's warnings start folded, and leave the 3D view its room. */
const ROOMY_PIXELS = 780;

/** @param {(clip: Clip) => unknown} holds */
const clipsWhere = (holds) => report.clips.filter(holds).length;

/** @type {(figure: string, rest?: string) => HTMLElement} */
const total = (figure, rest = "") => element("li", {}, element("b", {}, figure), rest);

function showTotals() {
  const { clips, paths, edits } = report;
  const flags = edits.map((flag) => flag.replace(/(=\d+)\.0$/, "$1").replace("=", " "));
  const made = [report.is_dataset ? "dataset" : "", ...paths, ...flags].join(" ").trim();
  Object.assign(byId("made-from"), { textContent: made, title: made });
  const frames = sum(clips.map((clip) => clip.frames));
  const noted = clipsWhere((clip) => clip.warnings.length + faultCount(clip));
  const broken = clipsWhere((clip) => clip.facing_deg < report.margin_deg);
  if (clips.length === 0) return byId("totals").append(total("No clip could be read"));
  byId("totals").append(
    total(
      count(clips.length, "clip"),
      `, ${duration(sum(clips.map(LENGTH.value)))}, ${count(frames, "frame")}`,
    ),
    total(whole(noted), " with warnings or faults"),
    element(
      "li",
      {},
      "Facing is unsafe in ",
      element("b", {}, `${whole(broken)} of ${whole(clips.length)}`),
    ),
  );
}

function showProblems() {
  const { errors, warnings } = report;
  const codes = [...new Set(warnings.map((warning) => warning.code))];
  const counts = [
    errors.length > 0 &&
      `${count(errors.length, "file")} or clip${errors.length > 1 ? "s" : ""} failed`,
    warnings.length > 0 &&
      `${count(warnings.length, "warning")} about the run: ${codes.join(", ")}`,
  ];
  byId("problems").hidden = errors.length + warnings.length === 0;
  byId("problems").toggleAttribute("open", errors.length > 0 || innerHeight >= ROOMY_PIXELS);
  byId("problem-count").textContent = counts.filter(Boolean).join("; ");
  for (const { clip, error } of errors) {
    byId("run-notes").append(
      element("li", { className: "error" }, element("b", {}, clip), ` ${error}`),
    );
  }
  for (const { code, message } of warnings) {
    byId("run-notes").append(
      element("li", { className: "warning" }, element("b", {}, code), ` ${message}`),
    );
  }
}

function showGroups() {
  const groups = [...Map.groupBy(report.clips, (clip) => clip.group)].sort(([a], [b]) => a - b);
  const named = groups.slice(0, MAX_GROUPS_NAMED).map(([group, clips]) => {
    const [least] = extremes(clips.map((clip) => clip.clearance_deg));
    const whose = groups.length > 1 ? `Group ${group} (${count(clips.length, "clip")})` : "Chosen";
    return `${whose}: ${directionName(report.directions[group])}, clearance ${degrees(least)}.`;
  });
  const more = groups.length - named.length;
  const broken = clipsWhere((clip) => clip.clearance_deg < report.margin_deg);
  byId("groups").textContent =
    `${named.join(" ")}${more > 0 ? ` The table has ${count(more, "more group")}.` : ""} ` +
    `The chosen direction comes within ${report.margin_deg}° of vertical in ${count(broken, "clip")}.`;
}

function showWhatIsLeftOut() {
  const still = clipsWhere((clip) => !clip.animation);
  const animation =
    still > 0
      ? `The animation of ${count(still, "clip")} is left out; use --animate all to include it.`
      : "Every clip is animated.";
  byId("left-out").textContent =
    `${animation} Headings and clearances are drawn for every frame; poses are within ` +
    `${100 * report.pose_tolerance}% of the body's height, and tracks within ` +
    `${report.track_tolerance_deg}°. rotfeat ${report.version}.`;
}

export function showOverview() {
  showTotals();
  showProblems();
  if (report.clips.length === 0) return document.body.classList.add("no-clips");
  showGroups();
  showWhatIsLeftOut();
}
