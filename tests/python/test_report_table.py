"""Finding clips in the report, and the page's manners."""

import json
import shlex
import subprocess
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
import pytest
from playwright.sync_api import expect
from report_support import (
    PANES,
    choose,
    column,
    frame_of,
    middle_of,
    names,
    number,
    shifted,
    touch,
    write_clip,
)

pytest_plugins = ["report_fixtures"]

CAPTION = "<img src=x onerror=alert(1)> turns left"
LONG_NAME = "a_long_name_that_is_the_same_in_every_clip_but_for_its_end_{:03}"


@pytest.fixture
def dataset(rotfeat, assets):
    """Of the assets, and of a walk that floats and has a spike and a repair."""
    write_clip(assets / "walk.bvh", "clips/poor.bvh", shifted(slice(None), 1, 150))
    write_clip("clips/poor.bvh", "clips/poor.bvh", shifted(100, 8, 60))
    text = Path("clips/poor.bvh").read_text()
    Path("clips/poor.bvh").write_text(text.replace("Frames: 240", "Frames: 250"))
    for clip in assets.glob("*.bvh"):
        Path("clips", clip.name).write_bytes(clip.read_bytes())
    Path("labels.csv").write_text(
        f"clip,actor,caption,split\nwalk,ann,{CAPTION},val\npoor,anna,,train\n"
        "backflip,ann,a flip,train\ntumble,bob,,test\ncartwheel,bob,,train\n"
    )
    rotfeat("extract", "clips", "--labels=labels.csv", "--with=quality")
    return "features"


@pytest.fixture
def many(scratch, assets):
    """More clips than the table makes rows for."""
    write_clip(assets / "walk.bvh", "short.bvh", lambda rows: rows[:4])
    Path("many").mkdir()
    for index in range(300):
        Path("many", LONG_NAME.format(index) + ".bvh").write_text(Path("short.bvh").read_text())
    return "many"


def chosen_row_is_in_view(page):
    row, head = (
        page.locator(f"#clips {it}").bounding_box() for it in ("[aria-current]", "th >> nth=0")
    )
    view = page.locator("#scroller").bounding_box()
    return head["y"] + head["height"] - 1 <= row["y"] <= view["y"] + view["height"] - row["height"]


def test_search_and_filters_take_in_labels_splits_quality_and_notes(open_report, dataset):
    page = open_report(dataset)
    for query, found in {
        "turns LEFT": ["walk"],
        "actor:ann": ["backflip", "walk"],
        "actor:ann -split:val": ["backflip"],
        "floating > 100": ["poor"],
        "length:2.6..4.5 frames<200": ["cartwheel"],
        "fault:spike": ["poor"],
        "frame-count": ["poor"],
        "nothing": [],
    }.items():
        page.fill("#filter", query)
        assert sorted(names(page)) == found, query
    page.get_by_role("button", name="Clear filters").click()

    for menu, choice, found in (
        ("#only", "spike", ["poor"]),
        ("#only", "frame-count", ["poor"]),
        ("#split", "test", ["tumble"]),
        ("#label", "bob", ["cartwheel", "tumble"]),
    ):
        page.select_option(menu, label=choice)
        assert sorted(names(page)) == found, choice
        page.select_option(menu, index=0)

    choose(page, "walk")
    expect(page.locator("#details")).to_contain_text(CAPTION)
    assert CAPTION in column(page, "caption") and page.locator("img").count() == 0


@pytest.mark.parametrize("paths", [["features"], ["clips", "--labels=labels.csv"]])
def test_the_columns_are_the_datasets_and_a_histogram_finds_the_outlier(
    open_report, dataset, paths
):
    page = open_report(*paths)
    stored = {row["clip"]: row for row in pq.read_table(f"{dataset}/clips.parquet").to_pylist()}
    assert column(page, "split") == [stored[name]["split"] for name in names(page)]
    for measure in ("foot_skate", "penetration", "floating", "jerk"):
        heading, values = measure.replace("_", " "), [row[measure] for row in stored.values()]
        page.locator("th").get_by_role("button", name=heading).click()
        wanted = [stored[name][measure] for name in names(page)]
        assert wanted == pytest.approx(sorted(values, reverse=True), rel=1e-6)
        shown = [number(text) for text in column(page, heading)]
        # A column has three digits, or five decimals at the most.
        assert shown == pytest.approx(wanted, abs=max(0.005 * max(values), 5e-6))

    bars = page.get_by_role("group", name="Clips by floating").get_by_role("button")
    bars.last.click()
    assert names(page) == ["poor"]
    bars.first.click(modifiers=["Shift"])
    assert len(names(page)) == 5


def test_a_file_name_is_found_and_enter_opens_it(open_report, assets):
    page = open_report(assets)
    for typed, clip in (("walk.bvh", "walk"), ("tumble ", "tumble"), ("assets/walk.BVH", "walk")):
        page.fill("#filter", typed)
        assert names(page) == [clip]
        page.press("#filter", "Enter")
        expect(page.locator("#clip-name")).to_have_text(clip)


def test_a_sort_is_named_and_has_a_way_back(open_report, assets):
    page = open_report(assets)
    worst_first = names(page)
    page.click("th button:text-is('clip')")
    assert names(page) == sorted(worst_first) != worst_first
    expect(page.locator("#order")).to_have_text("by clip, ascending")
    page.get_by_role("button", name="Worst first").click()
    assert names(page) == worst_first
    expect(page.locator("#order")).to_contain_text("worst")


def test_a_reload_a_link_and_back_return_to_the_clip_frame_and_filters(open_report, assets):
    page = open_report(assets)
    page.emulate_media(reduced_motion="no-preference")
    choose(page, "walk")
    page.fill("#scrubber", "200")
    page.fill("#filter", "l")
    page.select_option("#only", "animated")
    page.select_option("#joint", "Head")
    page.click("th button:text-is('frames')")

    def check():
        expect(page.locator("#clip-name")).to_have_text("walk")
        assert (frame_of(page), page.text_content("#play")) == (200, "Play")
        boxes = [page.input_value(box) for box in ("#filter", "#only", "#joint")]
        assert boxes == ["l", "animated", "Head"]
        assert names(page) == ["backflip", "cartwheel", "walk", "tumble"]
        expect(page.locator(".chart .title").nth(1)).to_have_text("Head x")

    page.reload()
    check()
    page.goto("about:blank")
    page.go_back()
    check()
    link = page.url
    choose(page, "tumble")
    choose(page, "cartwheel")
    page.fill("#filter", "cart")
    page.go_back()
    expect(page.locator("#clip-name")).to_have_text("tumble")
    page.go_back()
    check()
    page.goto(link.split("#")[0] + "#clip=none&frame=1e9&only=x&sort=y&speed=0&range=9-2")
    assert (page.text_content("#clip-name"), frame_of(page), len(names(page))) == (
        "backflip",
        149,
        4,
    )
    page.goto(link)
    check()


@pytest.mark.parametrize("size", [(1280, 800), (420, 740)])
def test_choosing_a_clip_shows_the_figure_and_play(open_report, assets, size):
    page = open_report(assets, "nowhere.bvh", "--ground", code=1, size=size)
    choose(page, "walk")
    for part in (f"{PANES} >> nth=1", "#play"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.99)


def test_keys_keep_the_chosen_row_of_a_long_table_in_view(open_report, many):
    page = open_report(many, "--animate=1")
    page.click("th button:text-is('clip')")
    choose(page, LONG_NAME.format(0))
    for key, times, row in (("ArrowDown", 20, 20), ("End", 1, 299), ("ArrowUp", 14, 285)):
        for _ in range(times):
            page.keyboard.press(key)
        expect(page.locator("#clip-name")).to_have_text(LONG_NAME.format(row))
        expect(page.locator("#clips [aria-current]")).to_be_focused()
        assert chosen_row_is_in_view(page), key
    page.reload()
    expect(page.locator("#clips [aria-current]")).to_contain_text(LONG_NAME.format(285))
    assert chosen_row_is_in_view(page) and len(names(page)) < 100

    for heading in ("frames", "clip", "clip"):
        page.click(f"th button:text-is('{heading}')")
        assert page.locator("#clips tbody [tabindex='0']").count() == 1
    page.locator("#scroller").evaluate("table => table.scrollTo(0, 1e6)")
    expect(page.locator("#clips tbody tr").last).to_contain_text(LONG_NAME.format(0))


def test_a_phone_has_every_column_and_whole_names_and_a_swipe_does_not_seek(open_report, many):
    page = open_report(many, "--animate=1")
    wide = page.locator("#clips th").all_text_contents()
    page = open_report(many, "--animate=1", size=(420, 740), has_touch=True)
    assert page.locator("#clips th:visible").all_text_contents() == wide
    assert page.evaluate("document.documentElement.scrollWidth") <= 420
    is_whole = "it => it.scrollWidth <= it.clientWidth && it.scrollHeight <= it.clientHeight"
    assert page.locator("#clips td").first.evaluate(is_whole)

    plot = page.locator(".plot").first
    plot.scroll_into_view_if_needed()
    at = middle_of(plot) + [150, 0]
    touch(page, (at, at - [90, 0]))
    assert frame_of(page) == 0
    page.touchscreen.tap(*at)
    assert frame_of(page) == 3


FOCUSED = """() => {
  const it = document.activeElement, box = it.getBoundingClientRect();
  const rings = [it, it.firstElementChild, it.closest('#lanes')].filter(Boolean);
  return {
    tag: it.tagName, id: it.id, top: box.top + scrollY, bottom: box.bottom + scrollY,
    hasRing: rings.some(part => getComputedStyle(part).outline.includes('solid 2px')),
  };
}"""


def test_tab_goes_down_the_page_through_every_control_and_each_has_a_name(open_report, dataset):
    page, stops = open_report(dataset, size=(420, 740)), []
    while not stops or stops[-1]["id"] != "sphere":
        page.keyboard.press("Tab")
        stops.append(page.evaluate(FOCUSED))
        assert stops[-1]["hasRing"] and len(stops) < 100, stops[-1]
    for before, after in zip(stops, stops[1:], strict=False):
        assert after["bottom"] > before["top"], (before, after)
    controls = page.locator(":is(button, input, select)[id]:visible")
    assert set(controls.evaluate_all("all => all.map(it => it.id)")) <= {it["id"] for it in stops}

    tree = page.context.new_cdp_session(page).send("Accessibility.getFullAXTree")["nodes"]
    roles = {"button", "combobox", "slider", "searchbox", "spinbutton", "image", "application"}
    named = [node["name"]["value"] for node in tree if node.get("role", {}).get("value") in roles]
    assert len(named) > 50 and all(named)


def test_facings_worst_explains_why_no_frame_has_the_tables_figure(open_report, assets):
    page = open_report(assets / "backflip.bvh")
    assert column(page, "facing") == ["! 0.0°"]
    page.click("#worst")
    reading = page.locator(".chart", has_text="Clearance").locator(".reading.dif").text_content()
    assert reading == "DIF 3.3"
    expect(page.locator("#worst-note")).to_contain_text("within 0.0° of the vertical between")
    expect(page.locator("#worst-note")).to_contain_text(f"frame {frame_of(page)} itself has 3.3°")


def test_the_command_at_a_clip_that_is_left_out_shows_it(open_report, assets):
    clip = "it's $(a) [walk]"
    write_clip(assets / "walk.bvh", f"my clips/{clip}.bvh", lambda rows: rows)
    write_clip(assets / "backflip.bvh", "my clips/flip.bvh", lambda rows: rows)
    page = open_report("my clips", "--animate=1", "--fps=30", "--ground", "--skip-frames=2")
    choose(page, clip)
    page.click("#drop")
    expect(page.locator("#viewport")).to_be_hidden()
    command = shlex.split(page.text_content("#command"))
    done = subprocess.run([*command, "--json"], capture_output=True, check=True)
    assert json.loads(done.stdout)["animated"] == 2
    page.reload()
    expect(page.locator(PANES)).to_have_count(2)
    expect(page.locator("#clip-facts")).to_contain_text("119 frames at 30 fps")
    assert column(page, "mark") == ["", "✕ drop"]


def test_a_models_output_plays_and_broken_files_are_listed(open_report, rotfeat, assets):
    Path("broken").mkdir()
    Path("broken/empty.bvh").write_text("")
    Path("broken/cut.bvh").write_text((assets / "walk.bvh").read_text()[:500])
    page = open_report("broken", code=1)
    expect(page.locator("#run-notes li")).to_contain_text(["cut.bvh", "the file is empty"])
    expect(page.locator("#run-notes")).to_be_visible()

    rotfeat("convert", assets / "walk.bvh", "--to=humanml3d", "-o", "set")
    joints = np.load("set/new_joints/walk.npy").transpose(1, 2, 0)
    np.save("results.npy", {"motion": np.stack([joints, joints]), "lengths": [30, 50]})
    page = open_report("results.npy")
    found = dict(zip(names(page), column(page, "frames"), strict=True))
    assert found == {"results/0": "30", "results/1": "50"}
    expect(page.locator(PANES)).to_be_visible()
