// The keys that work anywhere on the page, and the dialog that lists them.

import { byId, byIdAs, element, onClick } from "../base/dom.js";
import { focusSearch } from "../list/filters.js";
import { chooseNext } from "../list/listing.js";
import { clearRange, endRangeAt, mark, startRangeAt, unmark } from "../marks/marking.js";
import { undo } from "../marks/marks.js";
import { openSaving } from "../marks/saving.js";
import { seekEvent } from "../player/timeline.js";
import { toggleLoop } from "../player/transport.js";
import { lookFrom, nameJoint, resetView, toggleFollow, toggleTPose } from "../stage/stage.js";
import { seek, step, togglePlay } from "./playback.js";
import { state } from "./state.js";

/** What it does, and the action of each of its keys.
 * @typedef {[does: string, keys: Record<string, (event: KeyboardEvent) => void>]} Shortcut */

/** @type {(way: number) => (event: KeyboardEvent) => void} */
const stepping = (way) => (event) => step(way * (event.shiftKey ? 10 : 1));

const openHelp = () => byIdAs("help", HTMLDialogElement).showModal();

/** @type {Record<string, Shortcut[]>} */
const SHORTCUTS = {
  Playing: [
    ["play or pause", { " ": togglePlay }],
    ["step a frame, or ten with Shift", { ArrowLeft: stepping(-1), ArrowRight: stepping(1) }],
    ["step, also in the 3D view", { ",": stepping(-1), ".": stepping(1) }],
    ["previous or next fault or contact", { "[": () => seekEvent(-1), "]": () => seekEvent(1) }],
    ["first frame", { 0: () => seek(0) }],
    ["loop", { l: toggleLoop }],
  ],
  Viewing: [
    [
      "front, side, top",
      { 1: () => lookFrom("front"), 3: () => lookFrom("side"), 7: () => lookFrom("top") },
    ],
    ["fit the body, or its whole path", { f: resetView }],
    ["follow the body, or stay put", { c: toggleFollow }],
    ["T-pose and roles", { t: toggleTPose }],
    [
      "name the next joint, or the last with Shift",
      { j: (key) => nameJoint(key.shiftKey ? -1 : 1) },
    ],
  ],
  Marking: [
    ["keep, drop, unmark", { k: () => mark("keep"), x: () => mark("drop"), u: unmark }],
    [
      "start or end a range here",
      { i: () => startRangeAt(state.frame), o: () => endRangeAt(state.frame) },
    ],
    ["clear the range", { Escape: clearRange }],
    ["undo", { z: undo }],
    ["save the cuts", { s: openSaving }],
  ],
  Finding: [
    ["previous or next clip", { p: () => chooseNext(-1), n: () => chooseNext(1) }],
    ["search", { "/": focusSearch }],
    ["this help", { "?": openHelp }],
  ],
};

const ACTIONS = new Map(
  Object.values(SHORTCUTS).flatMap((group) => group.flatMap(([, keys]) => Object.entries(keys))),
);

/** @type {Record<string, string>} */
const KEY_NAMES = { " ": "Space", ArrowLeft: "←", ArrowRight: "→", Escape: "Esc" };

/** Whether the browser or the focused control has its own use for the key. @param {KeyboardEvent} event */
function isTaken(event) {
  const { target, key } = event;
  const isCommand =
    (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph");
  if (event.defaultPrevented || (isCommand && key !== "z")) return true;
  if (!(target instanceof Element)) return false;
  if (target.closest("dialog, select, input:not([type=range])")) return true;
  return key === " " && target.matches("button, summary");
}

function listShortcuts() {
  for (const [heading, group] of Object.entries(SHORTCUTS)) {
    const rows = group.flatMap(([does, keys]) => {
      const caps = Object.keys(keys).map((key) =>
        element("kbd", {}, KEY_NAMES[key] ?? key.toUpperCase()),
      );
      return [element("dt", {}, ...caps), element("dd", {}, does)];
    });
    const section = element("section", {}, element("h3", {}, heading), element("dl", {}, ...rows));
    byId("shortcuts").append(section);
  }
}

export function listenForShortcuts() {
  listShortcuts();
  onClick("open-help", openHelp);
  addEventListener("keydown", (event) => {
    const action = ACTIONS.get(event.key.length === 1 ? event.key.toLowerCase() : event.key);
    if (!action || isTaken(event)) return;
    event.preventDefault();
    action(event);
  });
}
