"""Draws one of the project's clips on three skeletons: python docs/images/merging.py"""

import tempfile
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import rotfeat

HERE = Path(__file__).resolve().parent
FRAMES, SPACING = range(12, 168, 24), 1.7


def stocky(like: rotfeat.Motion, folder: Path) -> Path:
    """A file with another body: the same joints, with short legs and a broad trunk."""
    points = like.positions[0]
    offsets = points - points[[0, *like.parents[1:]]]
    for joint, name in enumerate(like.names):
        offsets[joint] *= 0.55 if name.endswith(("LowerLeg", "Foot")) else (1.3, 0.85, 1)
    rest = np.zeros((1, len(points), 3))
    body = rotfeat.from_arrays(like.names, like.parents, offsets, rest, [[0, 0.6, 0]], 30)
    body.write(folder / "stocky.glb")
    return folder / "stocky.glb"


def main() -> None:
    source = rotfeat.read(HERE.parents[1] / "assets" / "cartwheel.bvh", scale=0.01)
    humanoid = source.retarget("humanoid")
    with tempfile.TemporaryDirectory() as scratch:
        other = source.retarget(stocky(humanoid, Path(scratch)))
    rows = {"the clip": source, "--retarget humanoid": humanoid, "--retarget stocky.glb": other}
    figure = Figure(figsize=(9, 5), layout="constrained")
    for axes, (title, motion), colour in zip(
        figure.subplots(3, sharex=True), rows.items(), ("#555", "#0072B2", "#C85400"), strict=True
    ):
        for place, points in enumerate(motion.positions[FRAMES]):
            x = points[:, 0] - points[0, 0] + SPACING * place
            for joint, parent in enumerate(motion.parents[1:], 1):
                axes.plot(x[[joint, parent]], points[[joint, parent], 1], color=colour)
        axes.axhline(0, color="#999", linewidth=0.8)
        axes.set(aspect="equal", ylim=(-0.15, 2.2), xticks=[], yticks=[], frame_on=False)
        axes.set_title(f"{title}: {len(motion.names)} joints", loc="left", color=colour, size=10)
    figure.savefig(HERE / "merging.png", dpi=100)


if __name__ == "__main__":
    main()
