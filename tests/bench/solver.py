"""How the cost of `restore --from positions` grows with the joints.

    python tests/bench/solver.py ROTFEAT [--rounds N]

ROTFEAT is a release binary. The skeletons and their motions are made here, from a fixed seed.
"""

import argparse
import json
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from timing import cpu_timed, medians

JOINTS = (30, 300)
FRAMES = 1200
# At the lower rate the joints move so far between frames that the solver often starts afresh.
RATES = (60, 20)
# The deviation of the error that is added to each coordinate, in centimetres. Bodies are about 170.
NOISE_CM = 0.5

Arguments = list[Path | str]


@dataclass
class Joint:
    name: str
    offset: tuple[float, ...]
    children: list["Joint"] = field(default_factory=list)

    def add(self, name: str, *offset: float) -> "Joint":
        self.children.append(child := Joint(name, offset))
        return child

    def lines(self) -> list[str]:
        """Its part of a BVH header."""
        is_root = self.name == "Hips"
        position = "6 Xposition Yposition Zposition" if is_root else "3"
        below = [line for child in self.children for line in child.lines()]
        return [
            f"{'ROOT' if is_root else 'JOINT'} {self.name}",
            "{",
            "OFFSET " + " ".join(f"{length:.4f}" for length in self.offset),
            f"CHANNELS {position} Zrotation Yrotation Xrotation",
            *(below or ["End Site", "{", "OFFSET 0 1 0", "}"]),
            "}",
        ]


def chain(joints: int) -> Joint:
    root = last = Joint("Hips", (0, 0, 0))
    for number in range(1, joints):
        last = last.add(f"link{number}", 0, 170 / joints, 0)
    return root


def tree(joints: int) -> Joint:
    """Each joint has three children, until there are enough."""
    random, made = np.random.default_rng(0), [Joint("Hips", (0, 0, 0))]
    for number in range(1, joints):
        made.append(made[(number - 1) // 3].add(f"twig{number}", *random.normal(0, 15, 3)))
    return made[0]


def humanoid(joints: int) -> Joint:
    """A body of 19 joints. A third of the others are in the face, and the rest in fingers."""
    root = Joint("Hips", (0, 0, 0))
    chest = root.add("Spine", 0, 10, 0).add("Chest", 0, 18, 0)
    head, hands = chest.add("Neck", 0, 22, 0).add("Head", 0, 8, 0), []
    for side, x in (("Left", 1), ("Right", -1)):
        arm = chest.add(f"{side}Arm", 18 * x, 17, 0).add(f"{side}ForeArm", 28 * x, 0, 0)
        hands.append(arm.add(f"{side}Hand", 25 * x, 0, 0))
        leg = root.add(f"{side}UpLeg", 9 * x, -6, 0).add(f"{side}Leg", 0, -41, 0)
        leg.add(f"{side}Foot", 0, -40, 0).add(f"{side}Toe", 0, -6, 13)
    random, in_face = np.random.default_rng(0), (joints - 19) // 3
    for number in range(in_face):
        head.add(f"face{number}", *random.normal((0, 8, 6), 3))
    for number in range(joints - 19 - in_face):
        finger, knuckle = divmod(number, 4)
        x = -1 if finger % 2 else 1
        if knuckle == 0:
            last = hands[finger % 2].add(f"finger{number}", 8 * x, 0, random.uniform(-4, 4))
        else:
            last = last.add(f"finger{number}", 3 * x, 0, 0)
    return root


SHAPES: dict[str, Callable[[int], Joint]] = {"humanoid": humanoid, "tree": tree, "chain": chain}


def write_clip(path: Path, root: Joint, joints: int, fps: int) -> None:
    """Every angle swings by up to 25 degrees, at a rate of its own of 0.2 to 1 Hz."""
    random, seconds = np.random.default_rng(1), np.arange(FRAMES)[:, None] / fps
    hertz, phases = random.uniform(0.2, 1, 3 * joints), random.uniform(0, 1, 3 * joints)
    angles = 25 * np.sin(2 * np.pi * (hertz * seconds + phases))
    rows = np.hstack([seconds * [0, 0, 100] + [0, 95, 0], angles])
    head = ["HIERARCHY", *root.lines(), "MOTION", f"Frames: {FRAMES}", f"Frame Time: {1 / fps:.7f}"]
    np.savetxt(path, rows, "%.4f", header="\n".join(head), comments="")


def make_inputs(
    rotfeat: str, folder: Path, shape: str, joints: int, fps: int
) -> dict[str, Arguments]:
    """The arguments that restore exact positions, and noisy ones."""
    folder.mkdir(parents=True)
    write_clip(folder / "clip.bvh", SHAPES[shape](joints), joints, fps)
    flags = ["--features=gf", "--up=y", "--skip-frames=0", "-q"]
    subprocess.run([rotfeat, "extract", "clip.bvh", *flags], cwd=folder, check=True)
    table = pq.read_table(folder / "features/frames/clip.parquet")
    exact = table["gf_joint_pos"].combine_chunks().flatten().to_numpy()
    noisy = exact + np.random.default_rng(2).normal(0, NOISE_CM, exact.shape)
    inputs: dict[str, Arguments] = {}
    for name, values in (("exact", exact), ("noisy", noisy)):
        column = pa.FixedSizeListArray.from_arrays(values.astype(np.float32), 3 * (joints - 1))
        columns = {"clip": table["clip"], "root_pos": table["root_pos"], "gf_joint_pos": column}
        pq.write_table(pa.table(columns), folder / f"{name}.parquet", compression="none")
        inputs[name] = [folder / f"{name}.parquet", "--like", folder / "features"]
    return inputs


def restore(rotfeat: str, arguments: Arguments, output: Path) -> tuple[float, float]:
    """The CPU seconds, and the joints' mean distance from their positions, in body sizes."""
    shutil.rmtree(output, ignore_errors=True)
    command = [rotfeat, "restore", *arguments, "--from=positions", "-o", output, "-qj1", "--json"]
    printed = []
    seconds = cpu_timed(lambda: printed.append(subprocess.check_output(command)))
    residual = json.loads(printed[0])["clips"][0]["residual"]
    return seconds, residual["mean"] / residual["body_size"]


def measure(rotfeat: str, scratch: Path, rounds: int) -> float:
    """Prints a line for each case, and returns the worst ratio of CPU times."""
    few, many = JOINTS
    print(f"\nrestore --from positions{few:6} joints{many:6} joints   ratio   mean miss of {many}")
    run, worst = partial(restore, rotfeat, output=scratch / "restored"), 0.0
    for shape, fps in product(SHAPES, RATES):
        folder = scratch / f"{shape}-{fps}"
        inputs = {n: make_inputs(rotfeat, folder / str(n), shape, n, fps) for n in JOINTS}
        for kind in ("exact", "noisy"):
            miss = run(inputs[many][kind])[1]
            jobs = {n: lambda arguments=inputs[n][kind]: run(arguments)[0] for n in JOINTS}
            small, large = medians(jobs, rounds).values()
            worst = max(worst, large / small)
            print(f"{f'{shape}, {fps} fps, {kind}':24}{small:11.3f} s{large:11.3f} s", end="")
            print(f"{large / small:8.1f}{miss:19.1e}")
    return worst


def report(bench: Any, rounds: int) -> float:
    """For run.py, whose `Bench` has the binary and a scratch folder."""
    return measure(bench.rotfeat, bench.scratch / "solver", rounds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rotfeat", type=Path)
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        measure(str(arguments.rotfeat.resolve()), Path(scratch), arguments.rounds)


if __name__ == "__main__":
    main()
