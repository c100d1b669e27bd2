"""Marking clips in the report, and giving the saved table to `--cuts`."""

import csv
import shutil
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
import pytest
from loader import load_clip
from playwright.sync_api import expect
from report_support import choose, column, names

pytest_plugins = ["report_fixtures"]


def mark_range(page, first, last, verdict):
    page.fill("#range-start", str(first))
    page.fill("#range-end", str(last))
    page.get_by_role("button", name=f"{verdict} range").click()


def save(page, keeps_unmarked=True):
    page.click("#save")
    page.set_checked("#keep-unmarked", keeps_unmarked)
    with page.expect_download() as download:
        page.click("#download")
    download.value.save_as("saved.csv")
    return list(csv.DictReader(Path("saved.csv").read_text("utf-8-sig").splitlines(True)))


def frames_in(dataset):
    """By clip: each frame's time, and the places of the root and the joints."""
    found = {}
    for clip in pq.read_table(f"{dataset}/clips.parquet")["clip"].to_pylist():
        values = load_clip(f"{dataset}/frames/{clip}.parquet")
        parts = [values[name] for name in ("time", "root_pos", "gf_joint_pos")]
        found[clip] = np.hstack([part.reshape(len(part), -1) for part in parts])
    return found


def assert_same(found, wanted):
    assert sorted(found) == sorted(wanted)
    for clip, frames in wanted.items():
        np.testing.assert_allclose(found[clip], frames, atol=1e-3, err_msg=clip)


@pytest.mark.parametrize("edits", [[], ["--fps=30", "--ground", "--skip-frames=3"]])
def test_extract_gives_the_frames_that_were_kept(open_report, rotfeat, assets, edits):
    page = open_report(assets, *edits)
    page.keyboard.press("x")
    choose(page, "tumble")
    mark_range(page, 10, 19, "Keep")
    mark_range(page, 50, 70, "Keep")
    choose(page, "walk")
    page.fill("#scrubber", "31")
    page.keyboard.press("i")
    page.fill("#scrubber", "44")
    page.keyboard.press("o")
    page.keyboard.press("x")
    page.reload()
    marks = dict(zip(names(page), column(page, "mark"), strict=True))
    assert marks == {"backflip": "✕ drop", "tumble": "◐ part", "walk": "◐ part", "cartwheel": ""}

    save(page)
    rotfeat("extract", assets, *edits, "-o", "whole")
    rotfeat("extract", assets, *edits, "--cuts=saved.csv")
    whole = frames_in("whole")
    wanted = {
        "cartwheel/0": whole["cartwheel"],
        "tumble/0": whole["tumble"][10:20],
        "tumble/1": whole["tumble"][50:71],
        "walk/0": whole["walk"][:31],
        "walk/1": whole["walk"][45:],
    }
    assert_same(frames_in("features"), wanted)
    assert {row["clip"] for row in save(page, keeps_unmarked=False)} == {"tumble", "walk"}


def test_marks_on_a_datasets_mirrored_cuts_are_saved_as_its_sources(open_report, rotfeat, assets):
    Path("first.csv").write_text(
        "clip,start,end,name,action\nwalk,1,3,turn,turn left\ntumble,0.5,2,,roll\ntumble,3,,,rise\n"
    )
    edits = ["--fps=20", "--mirror"]
    rotfeat("extract", assets, *edits, "--cuts=first.csv", "-o", "first")
    page = open_report("first")
    choose(page, "walk/turn.mirror")
    mark_range(page, 10, 14, "Drop")
    choose(page, "tumble/0")
    page.click("#drop")
    assert column(page, "mark").count("✕ drop") == 2

    rows = [(row["clip"], row["name"], row["action"]) for row in save(page)]
    assert rows == [
        ("tumble", "1", "rise"),
        ("walk", "turn", "turn left"),
        ("walk", "turn_2", "turn left"),
    ]
    rotfeat("extract", assets, *edits, "--cuts=saved.csv")
    first, wanted = frames_in("first"), {}
    for copy in ("", ".mirror"):
        wanted[f"tumble/1{copy}"] = first[f"tumble/1{copy}"]
        wanted[f"walk/turn{copy}"] = first[f"walk/turn{copy}"][:10]
        wanted[f"walk/turn_2{copy}"] = first[f"walk/turn{copy}"][15:]
    assert_same(frames_in("features"), wanted)


@pytest.mark.parametrize("fps", [25, 150])
def test_at_any_rate_a_dropped_frame_is_in_no_row_and_little_else_is_lost(open_report, assets, fps):
    page = open_report(assets / "walk.bvh", f"--fps={fps}")
    mark_range(page, 21, 27, "Drop")
    before, after = ([float(row["start"]), float(row["end"])] for row in save(page))
    last_before, first_after = before[1] - 1 / 60, after[0]
    assert 20 / fps - 1 / 60 < last_before < 21 / fps
    assert 27 / fps < first_after < 28 / fps + 1 / 60
    assert (before[0], after[1]) == (0, pytest.approx(4, abs=1e-4))


def test_no_cell_is_a_formula_and_cuts_finds_each_clip(open_report, rotfeat, assets):
    clips = ["=1+1", "-2", "@a", "'+b", "c;=d", 'e,"é"']
    Path("clips").mkdir()
    for clip in clips:
        shutil.copy(assets / "backflip.bvh", f"clips/{clip}.bvh")
    cells = {row["clip"] for row in save(open_report("clips"))}
    assert cells == {"'=1+1", "'-2", "'@a", "''+b", "c;=d", 'e,"é"'}
    assert '"c;=d"' in Path("saved.csv").read_text()
    done = rotfeat("extract", "clips", "--cuts=saved.csv")["clips"]
    assert {clip["clip"] for clip in done} == {f"{clip}/0" for clip in clips}


def test_a_drag_chooses_a_range_and_many_clips_are_marked_and_unmarked_at_once(open_report, assets):
    page = open_report(assets)
    lane = page.locator("#lane-kept").bounding_box()
    page.mouse.move(lane["x"] + lane["width"] * 30.5 / 150, lane["y"] + 5)
    page.mouse.down()
    page.mouse.move(lane["x"] + lane["width"] * 89.5 / 150, lane["y"] + 5)
    page.mouse.up()
    page.click("#keep")
    kept = page.locator("#lane-kept .keep").bounding_box()
    assert kept["x"] == pytest.approx(lane["x"] + 0.2 * lane["width"], abs=1)
    assert kept["width"] == pytest.approx(0.4 * lane["width"], abs=1)

    page.fill("#filter", "frames>200")
    page.get_by_role("button", name="Drop all listed").click()
    page.fill("#filter", "")
    page.select_option("#only", label="to drop")
    assert names(page) == ["tumble", "walk"]
    page.click("#undo")
    assert names(page) == []
    expect(page.locator("#mark-count")).to_have_text("1 marked")
