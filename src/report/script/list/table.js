// The table of clips. Of a long list, only the rows near the view exist.

import { chooseClip, state, update, watch } from "../app/state.js";
import { byId, byIdAs, element } from "../base/dom.js";
import { clamp, extremes } from "../base/vectors.js";
import { COLUMNS } from "./columns.js";
import { chooseNext, FILTER_KEYS, listedClips, orderOf } from "./listing.js";

/** A list that is no longer has all its rows, each as tall as it needs. */
const SHORT_LIST = 50;
/** A longer one gains and loses rows in blocks of this many, all of one height. */
const BLOCK_ROWS = 5;

const scroller = byId("scroller");
const table = byIdAs("clips", HTMLTableElement);
const [head, body] = [table.createTHead(), table.createTBody()];

/** @type {Map<Clip, HTMLTableRowElement>} */
let rows = new Map();
/** In pixels. It grows when a name needs more lines. */
let rowHeight = 26;
let firstRow = 0;

/** @param {Column} column */
function headingOf(column) {
  const { key, heading, meaning, width, isText, startsDescending } = column;
  const button = element("button", { type: "button", title: meaning }, heading);
  const cell = element("th", { scope: "col", className: isText ? "text" : "" }, button);
  cell.style.setProperty("--characters", `${width}`);
  const cycle = startsDescending ? [`-${key}`, key, ""] : [key, `-${key}`, ""];
  cell.addEventListener("click", () =>
    update({ sort: cycle[cycle.indexOf(state.sort) + 1] ?? cycle[0] }),
  );
  watch(["sort"], () => {
    const order = orderOf(state.sort);
    const way = order?.isDescending ? "descending" : "ascending";
    cell.ariaSort = order?.column === column ? way : null;
  });
  return cell;
}

/** @param {Clip} clip */
function rowOf(clip) {
  const cells = COLUMNS.map(({ cell, isText }) => {
    const made = element("td", { className: isText ? "text" : "" }, cell(clip));
    if (isText) made.title = made.textContent;
    return made;
  });
  return element("tr", {}, ...cells);
}

/** The chosen row is the table's one stop of the Tab key, or the first if that is not there. */
function showChoice() {
  const stop = rows.get(state.clip) ?? body.rows[0];
  for (const [clip, row] of rows) {
    row.ariaCurrent = clip === state.clip ? "true" : null;
    row.tabIndex = row === stop ? 0 : -1;
  }
}

/** @type {(total: number) => [first: number, end: number]} */
function rowsNearView(total) {
  if (total <= SHORT_LIST) return [0, total];
  const length = Math.ceil(scroller.clientHeight / rowHeight) + 3 * BLOCK_ROWS;
  const block = Math.floor(scroller.scrollTop / rowHeight / BLOCK_ROWS) - 1;
  const first = clamp(block * BLOCK_ROWS, 0, Math.max(0, total - length));
  return [first, Math.min(first + length, total)];
}

/** Rows that are already in their places stay there, and keep their layout.
 * @param {HTMLTableRowElement[]} wanted */
function placeRows(wanted) {
  for (const row of [...body.rows]) if (!wanted.includes(row)) row.remove();
  wanted.forEach((row, index) => {
    if (body.rows[index] !== row) body.insertBefore(row, body.rows[index] ?? null);
  });
}

function fillRows() {
  const [clips, hadFocus] = [listedClips(), body.contains(document.activeElement)];
  const [first, end] = rowsNearView(clips.length);
  const isLong = clips.length > SHORT_LIST;
  firstRow = first;
  rows = new Map(clips.slice(first, end).map((clip) => [clip, rows.get(clip) ?? rowOf(clip)]));
  [...rows.values()].forEach((row, index) => {
    row.ariaRowIndex = `${first + index + 2}`;
  });
  table.ariaRowCount = `${clips.length + 1}`;
  body.style.setProperty("--row", isLong ? `${rowHeight}px` : "auto");
  body.style.setProperty("--above", `${first * rowHeight}px`);
  body.style.setProperty("--below", `${(clips.length - end) * rowHeight}px`);
  placeRows([...rows.values()]);
  showChoice();
  if (hadFocus && !body.contains(document.activeElement)) {
    (rows.get(state.clip) ?? scroller).focus({ preventScroll: true });
  }

  const [, tallest] = extremes([...body.rows].map((row) => row.offsetHeight));
  if (isLong && tallest > rowHeight) growRows(tallest);
}

/** Keeps the same rows in view. @param {number} height */
function growRows(height) {
  const rowAtTop = scroller.scrollTop / rowHeight;
  rowHeight = height;
  fillRows();
  scroller.scrollTop = rowAtTop * rowHeight;
}

function followScroll() {
  const [first, end] = rowsNearView(listedClips().length);
  if (first !== firstRow || end !== firstRow + rows.size) fillRows();
}

/** Scrolls the table, and not the page. */
function revealChosenRow() {
  const index = listedClips().indexOf(state.clip);
  // Taller rows may come to light on the way, and move the chosen one.
  let heightTried = 0;
  while (index >= 0 && !rows.has(state.clip) && heightTried !== rowHeight) {
    heightTried = rowHeight;
    scroller.scrollTop = index * rowHeight - scroller.clientHeight / 2;
    fillRows();
  }
  const row = rows.get(state.clip);
  if (!row) return;
  const lowest = row.offsetTop + row.offsetHeight - scroller.clientHeight + 1;
  scroller.scrollTop = clamp(scroller.scrollTop, lowest, row.offsetTop - head.offsetHeight);
  followScroll();
}

export function focusChosenRow() {
  revealChosenRow();
  rows.get(state.clip)?.focus({ preventScroll: true });
}

/** @param {EventTarget | null} target */
const clipAt = (target) =>
  [...rows].find(([, row]) => target instanceof Node && row.contains(target))?.[0];

/** @param {KeyboardEvent} event */
function onKey(event) {
  const page = Math.max(1, Math.floor(scroller.clientHeight / rowHeight) - 2);
  /** @type {Record<string, number>} */
  const moves = { ArrowUp: -1, ArrowDown: 1, PageUp: -page, PageDown: page };
  const move = { ...moves, Home: -Infinity, End: Infinity, Enter: 0 }[event.key];
  if (move === undefined || event.altKey || head.contains(document.activeElement)) return;
  event.preventDefault();
  chooseNext(move, clipAt(event.target));
  focusChosenRow();
}

/** `onOpen` is called when a click has chosen a clip. @param {() => void} onOpen */
export function showTable(onOpen) {
  head.append(element("tr", { ariaRowIndex: "1" }, ...COLUMNS.map(headingOf)));
  body.addEventListener("click", ({ target }) => {
    const clip = clipAt(target);
    if (!clip) return;
    chooseClip(clip);
    onOpen();
  });
  scroller.addEventListener("keydown", onKey);
  scroller.addEventListener("scroll", followScroll);
  new ResizeObserver(followScroll).observe(scroller);
  watch([...FILTER_KEYS, "query", "sort"], () => {
    scroller.scrollTop = 0;
    fillRows();
  });
  watch(["marks"], () => {
    rows.clear();
    fillRows();
  });
  watch(["clip"], () => {
    showChoice();
    if (body.contains(document.activeElement)) focusChosenRow();
    else revealChosenRow();
  });
}
