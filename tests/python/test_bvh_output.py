"""The BVH files that we make from other formats, as three.js and pybvh pose them."""

import json
import re
import subprocess
from pathlib import Path

import numpy as np
import pybvh
import pytest

import rotfeat

CHECKER = Path(__file__).resolve().parents[1] / "js" / "check_bvh.js"
# What holds no motion, two characters, or no skeleton.
NO_CLIPS = ("refused", "two_characters", "null_pivots")


def slides(file):
    return Path(file).read_text().count("CHANNELS 6") > 1


@pytest.mark.parametrize("folder", ["formats/amc", "formats/gltf", "formats/fbx", "characters"])
def test_other_programs_pose_them_as_we_do(scratch, mocap, folder):
    written = []
    for number, file in enumerate(sorted((mocap.parent / folder).rglob("*"))):
        if file.suffix in (".amc", ".glb", ".gltf", ".fbx") and not any(
            w in str(file) for w in NO_CLIPS
        ):
            try:
                written += rotfeat.convert(file, f"out{number}", to="bvh", fps=10)["clips"]
            except rotfeat.Error as error:
                assert "no take animates" in str(error)
    rigid = [clip for clip in written if not slides(clip["file"])]
    assert len(rigid) >= 5
    in_three = json.loads(subprocess.check_output(["node", CHECKER, *(c["file"] for c in rigid)]))
    for clip, poses in zip(rigid, in_three, strict=True):
        ours = rotfeat.read(clip["path"], take=clip["clip"].partition("/")[2] or None, fps=10)
        names = [re.sub(r"\s", "_", name) for name in ours.names]
        expected = ours.positions[[0, len(ours) // 2, -1]]
        limit = 1e-3 * np.linalg.norm(np.ptp(expected[0], axis=0))
        found = [[pose[name] for name in names] for pose in poses]
        np.testing.assert_allclose(found, expected, atol=limit, err_msg=clip["clip"])
        theirs = pybvh.read_bvh_file(clip["file"])
        assert theirs.joint_names == names
        np.testing.assert_allclose(theirs.joint_positions(), ours.positions, atol=limit)
