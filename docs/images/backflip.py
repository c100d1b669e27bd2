"""Draws the README's picture from assets/backflip.bvh: python docs/images/backflip.py"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parent / "examples"))

from loader import Clip, load_clip, read_footer  # noqa: E402

SETS = {"dif": ("DIF\nfacing\nremoved", "#C85400"), "dim": ("DIM\nrotfeat's\nchoice", "#0072B2")}
FRAMES = range(54, 96, 5)
CM_PER_FRAME = 29


def draw_poses(axes: Axes, clip: Clip, parents: list[int], name: str) -> None:
    """Side views along the time axis."""
    label, colour = SETS[name]
    for frame in FRAMES:
        joints, ends = clip[f"{name}_joint_pos"][frame], clip[f"{name}_end_pos"][frame]
        points = np.concatenate([joints, ends, np.zeros((1, 3))])
        x = frame * CM_PER_FRAME + points[:, 2] + 0.2 * points[:, 0]
        y = points[:, 1] + clip["root_height"][frame]
        for point, parent in enumerate(parents):
            axes.plot(x[[point, parent]], y[[point, parent]], color=colour, linewidth=1.8)
        axes.plot(x[len(joints)], y[len(joints)], "o", color=colour, markersize=7)
    axes.axhline(0, color="#999", linewidth=0.8)
    axes.set(aspect="equal", ylim=(-5, 265), xticks=[], yticks=[], frame_on=False)
    axes.set_ylabel(label, color=colour, rotation=0, ha="right", va="center", weight="bold")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        source = HERE.parents[1] / "assets" / "backflip.bvh"
        subprocess.run(
            ["rotfeat", "extract", source, "--with=end-sites", "-o", scratch], check=True
        )
        file = Path(scratch) / "frames" / "backflip.parquet"
        clip, footer = load_clip(file), read_footer(file)
    parents = footer["parents"] + [footer["joints"].index(name) for name in footer["end_sites"]]

    figure = Figure(figsize=(9, 3.4), layout="constrained")
    poses, curves = figure.subplots(2, 2, sharex="col", width_ratios=[2.6, 1]).T
    head = footer["joints"].index("Head")
    for row, (name, (_, colour)) in enumerate(SETS.items()):
        draw_poses(poses[row], clip, parents, name)
        curves[row].plot(clip["time"], clip[f"{name}_joint_pos"][:, head, 2], color=colour)
        curves[row].set(xlim=(0.7, 1.7), ylim=(-70, 70), ylabel="head z (cm)")
        curves[row].spines[["top", "right"]].set_visible(False)
    for frame in np.flatnonzero(np.abs(np.diff(clip["dif_heading"])) > 1):
        x = (frame + 0.5) * CM_PER_FRAME
        poses[0].plot([x, x], [0, 80], color="#333", linestyle=":", linewidth=1)
        poses[0].text(x + 8, 15, "spins\n180°", color="#333", size=9)
    poses[1].set_xlabel("one backflip, as a network sees it  →")
    curves[1].set_xlabel("time (s)")
    figure.savefig(HERE / "backflip.png", dpi=110)


if __name__ == "__main__":
    main()
