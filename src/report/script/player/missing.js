// In place of an animation that the page left out: the command that puts it in.

import { state, watch } from "../app/state.js";
import { announce, byId, onClick } from "../base/dom.js";
import { report } from "../data/report.js";

const IS_ON_WINDOWS = /^\/[A-Za-z]:/.test(location.pathname);

/** As a shell takes it for one word, and runs nothing in it. @param {string} word */
function quoted(word) {
  if (/^[\w./:=-]+$/.test(word)) return word;
  // PowerShell doubles a quote, where other shells close the text to put one in.
  return `'${word.replaceAll("'", IS_ON_WINDOWS ? "''" : "'\\''")}'`;
}

/** This page's own file, which its marks belong to. */
function outputFlags() {
  if (location.protocol !== "file:") return [];
  const path = location.pathname.slice(IS_ON_WINDOWS ? 1 : 0);
  try {
    return ["-o", decodeURIComponent(path)];
  } catch {
    return ["-o", path];
  }
}

/** @param {Clip} clip */
const commandFor = (clip) =>
  ["rotfeat", "report", ...report.arguments, `--show=${clip.clip}`, ...outputFlags()]
    .map(quoted)
    .join(" ");

async function copy() {
  // It stays selected, for a browser that lets no page write to the clipboard.
  getSelection()?.selectAllChildren(byId("command"));
  try {
    await navigator.clipboard.writeText(byId("command").textContent);
    announce("Copied");
  } catch {
    announce("Selected; copy it with the keyboard");
  }
}

export function showMissing() {
  onClick("copy", copy);
  watch(["clip"], () => {
    byId("not-animated").hidden = state.clip.animation !== null;
    byId("command").textContent = commandFor(state.clip);
  });
}
