// The table of clips: sorting, filtering and choosing.

import { byId, count, degrees, duration, element, report, whole } from "./page.js";

const noteCount = (clip) => clip.warnings.length + clip.fault_count;

function notesOf(clip) {
  const notes = [
    clip.warnings.length > 0 && count(clip.warnings.length, "warning"),
    clip.fault_count > 0 && count(clip.fault_count, "fault"),
    clip.animation === null && "no animation",
  ];
  return notes.filter(Boolean).join(", ");
}

function clearanceColumn(heading, key, style) {
  const show = (angle) =>
    angle < report.margin_deg ? element("b", "low", `! ${degrees(angle)}`) : degrees(angle);
  return { heading, value: (clip) => clip[key], show, style };
}

const COLUMNS = [
  { heading: "clip", value: (clip) => clip.clip, show: String, style: "text" },
  { heading: "frames", value: (clip) => clip.frames, show: whole, style: "minor" },
  { heading: "length", value: (clip) => clip.frames / clip.fps, show: duration, style: "minor" },
  clearanceColumn("facing", "facing_deg"),
  clearanceColumn("lateral", "lateral_deg"),
  clearanceColumn("chosen", "clearance_deg"),
  clearanceColumn("best alone", "search_deg", "minor"),
  { heading: "group", value: (clip) => clip.group, show: String, style: "minor" },
  { heading: "notes", value: noteCount, show: (_, clip) => notesOf(clip), style: "text minor" },
];

const KINDS = {
  all: () => true,
  facing: (clip) => clip.facing_deg < report.margin_deg,
  noted: (clip) => noteCount(clip) > 0,
  animated: (clip) => clip.animation !== null,
};

const NAME_ORDER = new Intl.Collator("en", { numeric: true });
const compare = (a, b) => (typeof a === "string" ? NAME_ORDER.compare(a, b) : a - b);

/** Fills the table, and chooses the first clip. */
export function showTable(onChoice) {
  const table = byId("clips");
  const body = table.tBodies[0];
  const rows = new Map();
  let order = report.clips;

  function choose(row) {
    for (const other of body.querySelectorAll("[tabindex='0']")) other.tabIndex = -1;
    for (const other of rows.values()) other.removeAttribute("aria-current");
    row.setAttribute("aria-current", "true");
    row.tabIndex = 0;
    onChoice(report.clips[row.dataset.clip]);
  }

  function list() {
    const [name, isOfKind] = [byId("filter").value.toLowerCase(), KINDS[byId("only").value]];
    const shown = order.filter((clip) => clip.clip.toLowerCase().includes(name) && isOfKind(clip));
    body.replaceChildren();
    for (const clip of shown) body.append(rows.get(clip));
    if (shown.length > 0) body.firstChild.tabIndex = 0;
    byId("shown").textContent = `${whole(shown.length)} of ${whole(order.length)}`;
  }

  function sort(heading, { value }) {
    const sign = heading.ariaSort === "ascending" ? -1 : 1;
    for (const other of heading.parentNode.children) other.ariaSort = null;
    heading.ariaSort = sign > 0 ? "ascending" : "descending";
    order = [...report.clips].sort((a, b) => sign * compare(value(a), value(b)));
    list();
  }

  for (const column of COLUMNS) {
    const heading = element("th", column.style, element("button", "", column.heading));
    heading.addEventListener("click", () => sort(heading, column));
    table.tHead.rows[0].append(heading);
  }
  report.clips.forEach((clip, index) => {
    const cell = ({ style, show, value }) => element("td", style, show(value(clip), clip));
    const row = Object.assign(element("tr", "", ...COLUMNS.map(cell)), { tabIndex: -1 });
    row.firstChild.title = clip.clip;
    row.dataset.clip = index;
    rows.set(clip, row);
  });

  body.addEventListener("click", (event) => {
    const row = event.target.closest("tr");
    if (row) choose(row);
  });
  body.addEventListener("keydown", ({ key, target }) => {
    const row = { Enter: target, ArrowUp: target.previousSibling, ArrowDown: target.nextSibling }[
      key
    ];
    if (row) choose(row);
    row?.focus();
  });
  byId("filter").addEventListener("input", list);
  byId("only").addEventListener("change", list);
  list();
  choose(rows.get(report.clips[0]));
}
