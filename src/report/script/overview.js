// The totals, the notes, and what the page leaves out.

import { byId, count, degrees, directionName, duration, element, report, whole } from "./page.js";

const MOST_GROUPS = 4;

const total = (figure, label) => element("div", "total", element("b", "", figure), label);
const sum = (clips, each) => clips.reduce((all, clip) => all + each(clip), 0);

function showNotes(id, lines) {
  byId(id).replaceChildren(...lines.map((line) => element("li", "", line)));
}

function groupTotals() {
  const groups = report.directions
    .map((direction, group) => [direction, group, report.clips.filter((c) => c.group === group)])
    .filter(([, , members]) => members.length > 0);
  const totals = groups.slice(0, MOST_GROUPS).map(([direction, group, members]) => {
    const least = members.reduce((least, clip) => Math.min(least, clip.clearance_deg), 90);
    const role =
      groups.length > 1
        ? `group ${group}, ${count(members.length, "clip")}`
        : "the chosen direction";
    return total(directionName(direction), `${role}; clearance ${degrees(least)}`);
  });
  const more = groups.length - MOST_GROUPS;
  return more > 0 ? [...totals, total(count(more, "more group"), "see the table")] : totals;
}

export function showOverview() {
  const { clips, margin_deg: margin } = report;
  const under = (key) => whole(sum(clips, (clip) => clip[key] < margin));
  const frames = count(
    sum(clips, (clip) => clip.frames),
    "frame",
  );
  const seconds = sum(clips, (clip) => clip.frames / clip.fps);
  byId("totals").append(
    total(count(clips.length, "clip"), `${frames}, ${duration(seconds)}`),
    ...groupTotals(),
    total(
      `Facing breaks ${under("facing_deg")} of ${whole(clips.length)}`,
      `the chosen direction breaks ${under("clearance_deg")}; margin ${margin}°`,
    ),
  );
  showNotes("run-notes", [
    ...report.errors.map((error) => `Error: ${error}`),
    ...report.warnings.map((warning) => `Warning: ${warning.message}`),
  ]);

  const still = sum(clips, (clip) => clip.animation === null);
  const animation = `The animation of ${count(still, "clip")} is left out; --animate all adds it.`;
  if (still > 0) byId("list").append(element("p", "hint", animation));
  byId("left-out").textContent =
    `${still > 0 ? animation : "Every clip is animated."} Headings and clearances are drawn for ` +
    `every frame; poses are within ${100 * report.pose_tolerance}% of the body's height, and tracks ` +
    `within ${report.track_tolerance_deg}°. Lengths are in the files' units. rotfeat ${report.version}.`;
}

export function showClipFacts(clip) {
  byId("clip-name").textContent = clip.clip;
  byId("clip-facts").textContent =
    `${count(clip.frames, "frame")} at ${+clip.fps.toFixed(2)} fps; ` +
    `clearance of facing ${degrees(clip.facing_deg)}, chosen ${degrees(clip.clearance_deg)}`;
  byId("dim-direction").textContent = directionName(report.directions[clip.group]);
  const fault = ({ kind, time, joint, message }) =>
    `Fault: ${kind} at ${time.toFixed(2)} s: ${joint ?? ""} ${message}`;
  const more = clip.fault_count - clip.faults.length;
  showNotes("clip-notes", [
    ...clip.warnings.map((warning) => `Warning: ${warning.message}`),
    ...clip.faults.map(fault),
    ...(more > 0 ? [`${count(more, "more fault")}; rotfeat inspect lists them`] : []),
  ]);
}
