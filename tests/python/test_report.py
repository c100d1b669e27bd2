"""The report's views of the motion directions, and its page as a whole, in headless Chromium."""

from pathlib import Path

import numpy as np
import pytest
from loader import load_clip
from playwright.sync_api import expect
from report_support import names

pytest_plugins = ["report_fixtures"]

SETS = ["gf", "dif", "dim", "steady"]
STAGES = [f"#stage-{name}" for name in SETS]


def pictures(page, canvases):
    return [page.eval_on_selector(canvas, "canvas => canvas.toDataURL()") for canvas in canvases]


def all_differ(before, after):
    return all(a != b for a, b in zip(before, after, strict=True))


def test_the_table_sorts_and_filters_and_a_click_changes_every_view(open_report, assets):
    page = open_report(assets)
    expect(page.locator("#totals")).to_contain_text("Facing is unsafe in 2 of 4")
    assert names(page) == ["backflip", "tumble", "cartwheel", "walk"]
    views = [*STAGES, "#sphere", ".plot canvas"]
    before = pictures(page, views)
    page.click("td:text-is('walk')")
    expect(page.locator("#clip-name")).to_have_text("walk")
    assert all_differ(before, pictures(page, views))

    page.click("th button:text-is('frames')")
    assert names(page) == ["backflip", "cartwheel", "walk", "tumble"]
    page.fill("#filter", "W")
    assert names(page) == ["cartwheel", "walk"]


def test_scrubbing_keys_and_play_move_the_skeletons_and_the_cursor(open_report, assets):
    page = open_report(assets / "backflip.bvh")
    before, cursor = pictures(page, STAGES), page.locator(".cursor").first.bounding_box()
    page.fill("#scrubber", "70")
    assert all_differ(before, pictures(page, STAGES))
    assert page.locator(".cursor").first.bounding_box()["x"] > cursor["x"]
    page.keyboard.press("ArrowRight")
    expect(page.locator("#clock")).to_have_text("1.18 s, frame 71")
    page.keyboard.press("Space")
    expect(page.locator("#play")).to_have_text("Pause")
    expect(page.locator("#clock")).not_to_contain_text("frame 71")


def test_the_curves_read_as_the_dataset_does(open_report, rotfeat, assets):
    page = open_report(assets / "tumble.bvh")
    rotfeat("extract", assets / "tumble.bvh", "--features=" + ",".join(SETS))
    clip = load_clip("features/frames/tumble.parquet")
    page.select_option("#joint", label="Head")
    for frame in (int(np.abs(clip["dif_heading_rate"]).argmax()), 215):
        page.fill("#scrubber", str(frame))
        texts = page.locator(".reading").all_text_contents()
        found = [float(text.split()[1].replace(",", "").replace("−", "-")) for text in texts]
        rates = [np.degrees(clip[f"{s}_heading_rate"][frame]) for s in SETS[1:]]
        clearances = [clip[f"{s}_clearance_deg"][frame] for s in ("dif", "dim")]
        x, _, z = np.transpose([clip[f"{s}_joint_pos"][frame, 3] for s in SETS])
        # The joint and the root are each within 0.3% of the body's 174 cm. Readings are rounded.
        assert found == pytest.approx([*rates, *x, *clearances, *z], abs=1.4)


def test_the_sphere_turns_when_dragged(open_report, assets):
    page = open_report(assets)
    before, sphere = pictures(page, ["#sphere"]), page.locator("#sphere")
    sphere.drag_to(sphere, source_position={"x": 90, "y": 90}, target_position={"x": 150, "y": 120})
    assert pictures(page, ["#sphere"]) != before


def test_names_with_markup_are_shown_as_typed(open_report, assets):
    joint, clip = "</script><img src=x onerror=alert(1)>&amp;", '<b>"data goes here"<!--'
    Path(f"{clip}.bvh").write_text((assets / "walk.bvh").read_text().replace("LeftHand", joint))
    page = open_report(".")
    assert names(page) == [clip]
    expect(page.locator("#clip-name")).to_have_text(clip)
    page.select_option("#joint", label=joint)
    expect(page.locator(".chart .title").nth(1)).to_contain_text(joint)
    assert page.locator("img").count() == 0


def test_the_page_says_what_it_left_out(open_report, assets):
    page = open_report(assets, "--animate=1")
    expect(page.locator("#left-out")).to_contain_text("3 clips is left out")
    page.click("td:text-is('walk')")
    expect(page.locator("#not-animated")).to_be_visible()
    expect(page.locator("#stages")).to_be_hidden()


def test_every_real_file_can_be_shown_on_a_narrow_screen(open_report, mocap):
    page = open_report(mocap / "dialects", mocap / "cmu-daz")
    page.set_viewport_size({"width": 360, "height": 700})
    assert len(names(page)) >= 20
    for name in names(page):
        page.locator(f"td:text-is('{name}')").dispatch_event("click")
        expect(page.locator("#clip-name")).to_have_text(name)
        assert "NaN" not in page.inner_text("#player")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, name
