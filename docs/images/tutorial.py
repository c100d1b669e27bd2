"""Draws the tutorial's picture from its output: python docs/images/tutorial.py cartwheel.glb"""

import sys
from importlib import import_module
from pathlib import Path

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parents[1] / "tests" / "python"))

SECONDS = (0.0, 0.7, 1.05, 1.4, 1.75, 2.1, 2.75)
# The poses are drawn this many metres further apart than they are, so that none hides another.
SPACING = 0.72
LIGHT = np.array([0.3, 0.5, 0.81])


def main() -> None:
    # The tests' player, which has none of rotfeat's code.
    glb = import_module("skinning").Glb(sys.argv[1])
    part = glb.json["meshes"][0]["primitives"][0]
    colours = glb.array(part["attributes"]["COLOR_0"])[glb.array(part["indices"])[::3, 0]]
    figure = Figure(figsize=(9, 2), layout="constrained")
    axes = figure.subplots()
    for place, seconds in enumerate(SECONDS):
        corners = glb.triangles(glb.world(seconds)) + [place * SPACING, 0, 0]
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        normals /= np.linalg.norm(normals, axis=1, keepdims=True).clip(1e-12)
        shaded = (colours * (0.35 + 0.65 * (normals @ LIGHT).clip(0))[:, None]) ** (1 / 2.2)
        order = [face for face in corners[..., 2].mean(1).argsort() if normals[face, 2] > 0]
        axes.add_collection(PolyCollection(corners[order, :, :2], color=shaded[order], lw=0.3))
        axes.text(corners[..., 0].mean(), -0.16, f"{seconds:g} s", ha="center", color="#555")
    axes.axhline(0, color="#999", linewidth=0.8, zorder=0)
    axes.autoscale()
    axes.set(aspect="equal", xticks=[], yticks=[], frame_on=False, ylim=(-0.2, None))
    figure.savefig(HERE / "tutorial.png", dpi=110)


if __name__ == "__main__":
    main()
