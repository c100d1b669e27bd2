// Puts the page together. Each part watches the state in app/state.js, and changes it.

import { followAddress } from "./app/address.js";
import { showOverview } from "./app/overview.js";
import { startClock } from "./app/playback.js";
import { listenForShortcuts } from "./app/shortcuts.js";
import { byId, onClick } from "./base/dom.js";
import { report } from "./data/report.js";
import { showCurves } from "./directions/curves.js";
import { showSphere } from "./directions/sphere.js";
import { showViews } from "./directions/views.js";
import { showFilters } from "./list/filters.js";
import { showHistograms } from "./list/histograms.js";
import { focusChosenRow, showTable } from "./list/table.js";
import { showMarking } from "./marks/marking.js";
import { loadMarks } from "./marks/marks.js";
import { showSaving } from "./marks/saving.js";
import { showDetails } from "./player/details.js";
import { showMissing } from "./player/missing.js";
import { showRoles } from "./player/roles.js";
import { showTimeline } from "./player/timeline.js";
import { showTransport } from "./player/transport.js";
import { showStage } from "./stage/stage.js";

/** On a narrow screen, the player is below the table. */
const revealPlayer = () => byId("screen").scrollIntoView({ block: "nearest" });

function showList() {
  showFilters(() => {
    focusChosenRow();
    revealPlayer();
  });
  showHistograms();
  showTable(revealPlayer);
}

function showPlayer() {
  showDetails();
  showMissing();
  showRoles();
  showStage();
  showTransport();
  showTimeline();
  showMarking();
  showSaving();
  onClick("skip", () => byId("player").focus());
}

showOverview();
if (report.clips.length > 0) {
  loadMarks();
  followAddress();
  showList();
  showPlayer();
  showViews();
  showSphere();
  showCurves();
  listenForShortcuts();
  startClock();
}
