"""Using a report as a person would, reading what it shows, and making clips for it."""

import base64
import io
from pathlib import Path

import numpy as np
from matplotlib.image import imread

PANES = "#viewport .pane:visible"


def names(page):
    return page.locator("#clips tbody td:first-child").all_text_contents()


def column(page, heading):
    place = page.locator("#clips th").all_text_contents().index(heading)
    return page.locator(f"#clips tbody td:nth-child({place + 1})").all_text_contents()


def choose(page, clip):
    page.locator("#clips td:first-child").get_by_text(clip, exact=True).click()


def frame_of(page):
    return int(page.text_content("#clock").split()[-1])


def number(text):
    return float(text.replace(",", "").replace("−", "-"))


def pixels(canvas):
    """Its rows of RGBA."""
    data = canvas.evaluate("canvas => canvas.toDataURL()").split(",")[1]
    return np.rint(255 * imread(io.BytesIO(base64.b64decode(data)))).astype(int)


def where_is(page, canvas, colour):
    """The x and y of each pixel that has one of the page's named colours."""
    style = "name => getComputedStyle(document.body).getPropertyValue(name)"
    rgba = [*bytes.fromhex(page.evaluate(style, f"--{colour}")[1:]), 255]
    return np.argwhere(np.abs(pixels(canvas) - rgba).max(axis=-1) <= 6)[:, ::-1]


def touch(page, *fingers):
    """Each finger goes from its first point to its second."""
    session = page.context.new_cdp_session(page)
    for step, kind in enumerate(["touchStart", *["touchMove"] * 6]):
        places = [np.add(start, np.subtract(end, start) * step / 6) for start, end in fingers]
        points = [{"x": x, "y": y} for x, y in places]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def middle_of(locator):
    box = locator.bounding_box()
    return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])


def write_clip(source, path, change):
    """A copy of a BVH file whose rows of channels have been through `change`."""
    head, motion = Path(source).read_text().split("MOTION\n")
    _, frame_time, *rows = motion.splitlines()
    rows = change(np.loadtxt(rows))
    lines = [f"{head}MOTION", f"Frames: {len(rows)}", frame_time]
    lines += [" ".join(f"{value:.6f}" for value in row) for row in rows]
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text("\n".join([*lines, ""]))


def shifted(frames, channel, by):
    """A change for `write_clip`. Channels 0 to 2 are the root's position."""

    def change(rows):
        rows[frames, channel] += by
        return rows

    return change
