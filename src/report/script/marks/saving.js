// The dialog that says what the marks come to, and saves them as a table of cuts.

import { watch } from "../app/state.js";
import { byId, byIdAs, element, onClick } from "../base/dom.js";
import { sum } from "../base/vectors.js";
import { count, duration, whole } from "../base/words.js";
import { keptCuts, sourceClips, toCsv } from "./cuts.js";
import { storage, verdictOf } from "./marks.js";

const dialog = byIdAs("saving", HTMLDialogElement);
const keepsUnmarked = byIdAs("keep-unmarked", HTMLInputElement);

function showOutcome() {
  const verdicts = sourceClips().map(verdictOf);
  /** @param {string} wanted */
  const marked = (wanted) => verdicts.filter((verdict) => verdict === wanted).length;
  byId("marked").textContent =
    `Marked: ${whole(marked("keep"))} to keep, ${whole(marked("part"))} to keep in part, ` +
    `${whole(marked("drop"))} to drop.`;
  byId("unmarked").textContent = count(marked("unmarked"), "unmarked clip");

  const cuts = keptCuts(keepsUnmarked.checked);
  const seconds = sum(cuts.map(({ start, end }) => end - start));
  byId("outcome").textContent = cuts.length
    ? `The table has ${count(cuts.length, "row")}, which keep ${duration(seconds)}.`
    : "Nothing is kept, so there is no table to save.";
  byIdAs("download", HTMLButtonElement).disabled = cuts.length === 0;
}

function download() {
  const table = new Blob([toCsv(keptCuts(keepsUnmarked.checked))], { type: "text/csv" });
  element("a", { href: URL.createObjectURL(table), download: "cuts.csv" }).click();
  dialog.close();
}

export function openSaving() {
  showOutcome();
  dialog.showModal();
  byIdAs("download", HTMLButtonElement).focus();
}

export function showSaving() {
  onClick("save", openSaving);
  onClick("download", download);
  keepsUnmarked.addEventListener("change", showOutcome);
  watch(["marks"], () => {
    const marked = sourceClips().filter((clip) => verdictOf(clip) !== "unmarked").length;
    byId("mark-count").textContent = marked > 0 ? `${whole(marked)} marked` : "";
    byId("not-stored").hidden = storage.works;
  });
}
