"""The report's 3D view and timeline, against positions that pybvh reads from the same files."""

import re
import shutil
from pathlib import Path

import numpy as np
import pybvh
import pytest
from loader import load_clip
from playwright.sync_api import expect
from report_support import (
    PANES,
    choose,
    frame_of,
    middle_of,
    number,
    pixels,
    shifted,
    touch,
    where_is,
    write_clip,
)

pytest_plugins = ["report_fixtures"]

# The floor's line and the scale bar are each read to a pixel.
PIXELS = 3


def joints_of(path):
    """Each joint's places in the world, by its name."""
    clip = pybvh.read_bvh_file(path, world_up="+y")
    return dict(zip(clip.joint_names, clip.joint_positions().swapaxes(0, 1), strict=True))


class Picture:
    """A pane in a preset view, calibrated by its own scale bar and floor line."""

    def __init__(self, page, index=0):
        self.page, self.pane = page, page.locator(PANES).nth(index)
        self.canvas = self.pane.locator("canvas")
        scale = self.pane.locator(".scale")
        bar = scale.evaluate("scale => getComputedStyle(scale, '::before').width")
        self.zoom = float(bar.removesuffix("px")) / number(scale.text_content().split()[0])
        image = pixels(self.canvas)
        self.middle = np.array(image.shape[1::-1]) / 2
        self.floor = np.flatnonzero(image[:, 1, 3]).min(initial=len(image)) + 1

    def level(self, across, up):
        """From how far it is to the right of the root, and above the floor."""
        return np.array([self.middle[0] + self.zoom * across, self.floor - self.zoom * up])

    def has(self, colour, place):
        found = where_is(self.page, self.canvas, colour)
        return len(found) > 0 and np.linalg.norm(found + 0.5 - place, axis=1).min() <= PIXELS

    def hover(self, place):
        """The name and the position that appear."""
        self.canvas.hover(position={"x": place[0], "y": place[1]})
        x, y, z = re.findall(r"[xyz] (\S+?)(?:, |$)", self.pane.locator("small").text_content())
        return self.pane.locator(".tip b").text_content(), [number(x), number(y), number(z)]


def spread(page, colour="left", canvas=f"{PANES} canvas"):
    """The middle and the size of what has that colour."""
    found = where_is(page, page.locator(canvas).first, colour)
    return (found.max(axis=0) + found.min(axis=0)) / 2, np.ptp(found, axis=0)


def gap_between_sides(page, canvas=f"{PANES} canvas"):
    """How far the left limbs are to the right of the right ones."""
    left, right = (where_is(page, page.locator(canvas).first, side) for side in ("left", "right"))
    return left[:, 0].mean() - right[:, 0].mean()


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_the_presets_draw_each_side_in_its_colour_and_place(open_report, assets, scheme):
    page = open_report(assets / "backflip.bvh", color_scheme=scheme)
    joints = {name: at[20] for name, at in joints_of(assets / "backflip.bvh").items()}
    root = joints["Hips"]
    page.fill("#scrubber", "20")

    page.click("#front")
    front = Picture(page)
    for name, colour in (("LeftLeg", "left"), ("RightLeg", "right"), ("LeftHand", "left")):
        x, y, _ = joints[name]
        assert front.has(colour, front.level(x - root[0], y)), name
        assert not front.has(colour, front.level(root[0] - x, y)), name

    page.keyboard.press("3")
    expect(page.locator("#side")).to_have_attribute("aria-pressed", "true")
    side = Picture(page)
    for name in ("RightLeg", "RightHand", "RightForeArm"):
        _, y, z = joints[name]
        assert side.has("right", side.level(z - root[2], y)), name

    page.click("#top")
    top = Picture(page)
    x, _, z = joints["LeftHand"] - root
    assert top.has("left", top.middle + top.zoom * np.array([x, z]))


def test_hovering_or_a_key_names_a_joint_and_gives_its_place(open_report, assets):
    page, joints = open_report(assets / "walk.bvh"), joints_of(assets / "walk.bvh")
    page.click("#front")
    page.fill("#scrubber", "10")
    picture, (x, y, z) = Picture(page), joints["RightForeArm"][10]
    name, place = picture.hover(picture.level(x - joints["Hips"][10, 0], y))
    # Poses are kept within 0.3% of 174 cm, and shown to the centimetre.
    assert (name, place) == ("RightForeArm", pytest.approx([x, y, z], abs=1.1))
    page.keyboard.press("j")
    page.keyboard.press("j")
    expect(page.locator(f"{PANES} .tip b")).to_have_text("Spine")
    expect(page.locator("#announcer")).to_contain_text("Spine")


def test_the_mouse_and_the_keys_orbit_pan_and_zoom(open_report, assets):
    page = open_report(assets / "backflip.bvh")
    start = middle_of(page.locator("#viewport"))

    def drag(by, **button):
        page.mouse.move(*start)
        page.mouse.down(**button)
        page.mouse.move(*start + by, steps=3)
        page.mouse.up(**button)
        page.mouse.move(0, 0)

    page.click("#front")
    middle, gap, zoom = spread(page)[0], gap_between_sides(page), Picture(page).zoom
    drag([40, -30], button="right")
    assert spread(page)[0] - middle == pytest.approx([40, -30], abs=1.5)
    page.mouse.move(*start - [200, 0])
    scale = page.text_content(f"{PANES} .scale")
    page.mouse.wheel(0, 485)
    expect(page.locator(f"{PANES} .scale")).not_to_have_text(scale)
    far, (x, y, _) = Picture(page), joints_of(assets / "backflip.bvh")["LeftLeg"][0]
    assert far.zoom == pytest.approx(zoom / 2, rel=0.01)
    assert far.has("left", far.level(x, y) + [20, 0])

    page.dblclick("#viewport")
    page.click("#front")
    drag([196, 0])
    canvas = page.locator(f"{PANES} canvas")
    left, right = (len(where_is(page, canvas, side)) for side in ("left", "right"))
    assert left < 0.5 * right, "a quarter turn hides the left side behind the right"
    for _ in range(12):
        page.keyboard.press("ArrowRight")
    assert gap_between_sides(page) == pytest.approx(-gap, rel=0.2), "another shows the back"
    assert frame_of(page) == 0

    middle, size = spread(page)
    page.keyboard.press("Shift+ArrowLeft")
    assert spread(page)[0][0] < middle[0] - 20
    page.keyboard.press("-")
    assert spread(page)[1][1] == pytest.approx(size[1] / 1.2, rel=0.05)


def test_fingers_orbit_and_pinch_and_the_four_views_orbit_too(open_report, assets):
    page = open_report(assets / "backflip.bvh", size=(420, 800), has_touch=True)
    page.tap("#front")
    page.locator("#viewport").scroll_into_view_if_needed()
    at, size, gap = middle_of(page.locator("#viewport")), spread(page)[1], gap_between_sides(page)
    touch(page, (at - [100, 0], at - [50, 0]), (at + [100, 0], at + [50, 0]))
    assert spread(page)[1][1] == pytest.approx(size[1] / 2, rel=0.1)
    touch(page, (at - [196, 0], at + [196, 0]))
    assert gap_between_sides(page) == pytest.approx(-gap / 2, rel=0.25)

    gap = gap_between_sides(page, "#stage-dim")
    page.focus("#stages")
    for _ in range(24):
        page.keyboard.press("ArrowLeft")
    assert gap > 5 and gap_between_sides(page, "#stage-dim") < -0.5 * gap


def test_the_camera_follows_or_stays_put_and_the_path_is_the_roots(open_report, assets):
    page, joints = open_report(assets / "walk.bvh"), joints_of(assets / "walk.bvh")
    page.click("#side")
    page.click("#follow")
    page.fill("#scrubber", "40")
    side, start = Picture(page), joints["Hips"][0]
    (_, y, z), (_, head_y, head_z) = joints["RightLeg"][40], joints["Head"][40]
    assert z - start[2] > 40 and side.has("right", side.level(z - start[2], y))
    page.click("#follow")
    assert side.has("middle", side.level(head_z - joints["Hips"][40, 2], head_y + 9))

    page.click("#top")
    top = pixels(side.canvas)
    behind = np.linalg.norm(joints["Hips"][40, ::2] - joints["Hips"][10, ::2])
    row = top[round(len(top) / 2 - behind * side.zoom)]
    is_violet = (row[:, 2] > row[:, 1] + 50) & (row[:, 0] > row[:, 1])
    assert np.flatnonzero(is_violet).mean() == pytest.approx(len(row) / 2, abs=12)


def test_a_shadow_is_as_far_below_as_the_body_is_high(open_report, assets):
    gaps = []
    for lift in (10, 20):
        write_clip(assets / "backflip.bvh", "lifted.bvh", shifted(slice(None), 1, lift))
        page = open_report("lifted.bvh")
        canvas = page.locator(f"{PANES} canvas")
        image, foot = pixels(canvas), where_is(page, canvas, "right")[:, 1].max()
        is_shadow = (image[..., 3] > 40) & (image[..., :3].max(axis=-1) < 205)
        gaps.append(
            np.argwhere(is_shadow & (np.ptp(image[..., :3], axis=-1) < 20))[:, 0].max() - foot
        )
        page.click("#side")
    assert gaps[1] - gaps[0] == pytest.approx(10 * Picture(page).zoom, rel=0.2)


def test_planted_feet_are_the_datasets_contacts(open_report, rotfeat, assets):
    page, joints = open_report(assets / "walk.bvh"), joints_of(assets / "walk.bvh")
    rotfeat("extract", assets / "walk.bvh", "--with=contacts")
    contacts = load_clip("features/frames/walk.parquet")["contacts"] > 0
    lanes = page.locator("#lanes").bounding_box()
    for foot, name in enumerate(["LeftFoot", "LeftToe", "RightFoot", "RightToe"]):
        drawn = np.zeros(len(contacts), bool)
        for block in page.locator(f"#lanes [title^='{name} planted']").all():
            box = block.bounding_box()
            ends = np.array([box["x"], box["x"] + box["width"]]) - lanes["x"]
            drawn[slice(*np.rint(ends / lanes["width"] * len(contacts)).astype(int))] = True
        assert drawn.any() and list(drawn) == list(contacts[:, foot]), name

    page.click("#side")
    frame = int(np.flatnonzero(contacts[:, 0] & ~contacts[:, 2] & ~contacts[:, 3])[5])
    page.mouse.click(lanes["x"] + (frame + 0.5) / 240 * lanes["width"], lanes["y"] + 40)
    assert frame_of(page) == frame
    side = Picture(page)
    for name, is_planted in (("LeftFoot", True), ("RightFoot", False)):
        _, y, z = joints[name][frame]
        assert side.has("planted", side.level(z - joints["Hips"][frame, 2], y)) == is_planted


def test_what_is_under_the_floor_is_marked_and_a_fault_leads_to_its_frame(open_report, assets):
    def sink(rows):
        rows[:, 1] -= np.interp(np.arange(240), [60, 100, 140], [-10, 25, -10])
        return shifted(200, 8, 60)(rows)

    write_clip(assets / "walk.bvh", "sunk.bvh", sink)
    page = open_report("sunk.bvh")
    page.click("#side")
    expect(page.locator(f"{PANES} .depth")).to_be_hidden()
    assert len(where_is(page, Picture(page).canvas, "under")) == 0

    page.locator("#lane-under i").click()
    assert frame_of(page) == pytest.approx(100, abs=3)
    page.fill("#scrubber", "100")
    side = Picture(page)
    under = where_is(page, side.canvas, "under")
    assert len(under) > 100 and under[:, 1].min() >= side.floor - 6
    depth = number(page.text_content(f"{PANES} .depth").split()[1])
    assert depth == pytest.approx(25, abs=2)

    page.get_by_role("group", name="Faults").get_by_role("button", name="spike").click()
    assert frame_of(page) == 200
    page.keyboard.press("0")
    page.locator("#clip-notes").get_by_text("spike at frame 200: Spine").click()
    assert frame_of(page) == 200


def test_playback_has_a_speed_and_a_loop(open_report, assets):
    page = open_report(assets / "backflip.bvh")
    page.clock.install(time=0)
    page.reload()
    page.clock.pause_at(60)
    page.select_option("#speed", label="0.5×")
    page.click("#play")
    page.clock.run_for(1000)
    assert frame_of(page) == pytest.approx(30, abs=1)
    page.select_option("#speed", label="4×")
    page.clock.run_for(600)
    assert frame_of(page) == pytest.approx((30 + 144) % 150, abs=5)
    page.click("#loop")
    page.clock.run_for(600)
    assert (frame_of(page), page.text_content("#play")) == (149, "Play")


def test_a_source_and_its_result_play_in_step_and_show_their_t_poses(open_report, rotfeat, assets):
    write_clip(assets / "backflip.bvh", "high.bvh", shifted(slice(None), 1, 12))
    edits = ["--retarget=humanoid", "--fps=30", "--ground"]
    page = open_report("high.bvh", *edits)
    rotfeat("convert", "high.bvh", *edits, "--to=bvh", "-o", "made")
    expect(page.locator(f"{PANES} figcaption")).to_have_text(["Source", "Result"])
    page.click("#side")
    page.fill("#scrubber", "16")
    pairs = (("high.bvh", 32, "Hips", "RightLeg"), ("made/high.bvh", 16, "hips", "rightLowerLeg"))
    for index, (path, frame, root, knee) in enumerate(pairs):
        picture, joints = Picture(page, index), joints_of(path)
        _, y, z = joints[knee][frame]
        assert picture.has("right", picture.level(z - joints[root][frame, 2], y)), path

    page.click("#t-pose")
    expect(page.locator("#rig")).to_contain_text("Source rest_source: zero-pose")
    expect(page.locator("#rig div", has_text="leftLowerArm")).to_contain_text("LeftForeArm →")
    # The built-in skeleton's wrist, from the manual's offsets.
    result = Picture(page, 1)
    name, place = result.hover(result.level(0.70, 1.40))
    assert (name, place) == ("leftHand", pytest.approx([0.70, 1.40, 0], abs=0.011))
    page.click("#t-pose")
    expect(page.locator("#side")).to_have_attribute("aria-pressed", "true")


@pytest.mark.parametrize("dataset", ["of 0.1.0", "mirrored"])
def test_a_dataset_plays_without_its_sources(open_report, rotfeat, assets, dataset):
    clip, side, sign = "backflip", "left", 1
    if dataset == "of 0.1.0":
        shutil.copytree(Path(__file__).parents[1] / "fixtures/format-1/dataset", "features")
    else:
        clip, side, sign = "backflip.mirror", "right", -1
        write_clip(assets / "backflip.bvh", "backflip.bvh", shifted(slice(None), 18, 50))
        rotfeat("extract", "backflip.bvh", "--mirror")
        Path("backflip.bvh").unlink()
    stored = load_clip("features/frames/backflip.parquet")
    page, frame = open_report("features"), len(stored["frame"]) // 8
    choose(page, clip)
    page.click("#front")
    page.fill("#scrubber", str(frame))
    front, (x, y, _) = Picture(page), stored["gf_joint_pos"][frame, 6]
    assert x > 15 and front.has(side, front.level(sign * x, y + stored["root_pos"][frame, 1]))
