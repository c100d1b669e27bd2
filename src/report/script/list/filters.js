// The search box, the filters' menus, and the lines around the table that say what it lists.

import { chooseClip, DEFAULTS, state, update, watch } from "../app/state.js";
import { announce, byId, byIdAs, element, onClick } from "../base/dom.js";
import { count, whole } from "../base/words.js";
import { report } from "../data/report.js";
import { dropClips, keepClips, unmarkClips } from "../marks/marks.js";
import { FILTER_KEYS, FILTERS, LISTING_KEYS, listedClips, orderOf } from "./listing.js";
import { comesFrom } from "./search.js";

const search = byIdAs("filter", HTMLInputElement);

export function focusSearch() {
  search.focus();
  search.select();
}

/** The clip that the search names outright, or else the first that it finds. */
function bestMatch() {
  const [clips, typed] = [listedClips(), state.query.trim().toLowerCase()];
  return (
    clips.find((clip) => clip.clip.toLowerCase() === typed) ??
    clips.find((clip) => !clip.mirrored && comesFrom(clip, typed)) ??
    clips.at(0)
  );
}

/** @param {() => void} onOpen */
function bindSearch(onOpen) {
  search.addEventListener("input", () => update({ query: search.value }));
  search.addEventListener("keydown", (event) => {
    const isAsked = !event.isComposing && ["Enter", "ArrowDown"].includes(event.key);
    const clip = isAsked && bestMatch();
    if (!clip) return;
    event.preventDefault();
    chooseClip(clip);
    onOpen();
  });
  watch(["query"], () => {
    if (search.value !== state.query) search.value = state.query;
  });
}

/** @param {(typeof FILTER_KEYS)[number]} key */
function bindMenu(key) {
  const menu = byIdAs(key, HTMLSelectElement);
  for (const [label, choices] of Map.groupBy(FILTERS[key], (choice) => choice.group)) {
    const options = choices.map(({ text, value }) => new Option(text, value));
    menu.append(...(label ? [element("optgroup", { label }, ...options)] : options));
  }
  menu.hidden = FILTERS[key].length < 2;
  menu.addEventListener("change", () => update({ [key]: menu.value }));
  watch([key], () => {
    menu.value = state[key];
  });
}

function showWhatIsListed() {
  const [listed, order] = [listedClips().length, orderOf(state.sort)];
  byId("shown").textContent = `${whole(listed)} of ${whole(report.clips.length)}`;
  byId("order").textContent = order
    ? `by ${order.column.heading}, ${order.isDescending ? "descending" : "ascending"}`
    : "the worst clearance first";
  byId("worst-first").hidden = !order;
  byId("clear-filters").hidden = !state.query && FILTER_KEYS.every((k) => state[k] === DEFAULTS[k]);
  byId("none-listed").hidden = listed > 0;
  byId("listed").textContent = `All ${whole(listed)} listed:`;
}

/** @type {(id: string, mark: (clips: Clip[]) => void, done: string) => void} */
function bindBulkMark(id, mark, done) {
  onClick(id, () => {
    const clips = listedClips();
    mark(clips);
    announce(`${count(clips.length, "clip")}: ${done}`);
  });
}

/** `onOpen` is called when the search box has chosen a clip. @param {() => void} onOpen */
export function showFilters(onOpen) {
  bindSearch(onOpen);
  FILTER_KEYS.forEach(bindMenu);
  // Each of these two hides itself, so it hands the focus on.
  onClick("worst-first", () => {
    update({ sort: "" });
    byId("clips").querySelector("button")?.focus();
  });
  onClick("clear-filters", () => {
    const { query, only, split, label } = DEFAULTS;
    update({ query, only, split, label });
    byId("only").focus();
  });
  bindBulkMark("keep-listed", keepClips, "keep");
  bindBulkMark("drop-listed", dropClips, "drop");
  bindBulkMark("unmark-listed", unmarkClips, "unmarked");
  watch(LISTING_KEYS, showWhatIsListed);
}
