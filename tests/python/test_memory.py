"""No command holds all of a long clip."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import rotfeat

REPEATS = 500
# A new parent, since a child's peak starts from its parent's.
MEASURE = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""


def peak_mb(command):
    arguments = [sys.executable, "-c", MEASURE, "rotfeat", *command.split(), "-qj1"]
    return int(subprocess.check_output(arguments)) / (2**20 if sys.platform == "darwin" else 2**10)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no getrusage")
def test_a_long_clip_goes_there_and_back_in_little_memory(scratch, assets):
    head, rows = (assets / "walk.bvh").read_text().split("Frames: 240")
    rate, rows = rows.strip().split("\n", 1)
    Path("long.bvh").write_text(f"{head}Frames: {240 * REPEATS}\n{rate}\n" + f"{rows}\n" * REPEATS)
    # The joints in float32 are 42 MB a copy, and the poses in float64 would be 150 MB.
    for command in [
        "convert long.bvh --to glb",
        "extract long.bvh --features gf --retarget humanoid --no-ik --scale 2 --mirror",
        "restore features/frames/long.mirror.parquet",
    ]:
        assert peak_mb(command) < 150, command
    # A restored BVH is in the units of before --scale.
    short = rotfeat.read(assets / "walk.bvh", retarget="humanoid", no_ik=True).mirror()
    found = rotfeat.read("restored/long.mirror.bvh").positions.reshape(REPEATS, 240, -1, 3)
    np.testing.assert_allclose(found, np.broadcast_to(short.positions, found.shape), atol=1e-4)
