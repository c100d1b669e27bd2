"""Our GLBs, under Khronos's validator and three.js."""

import json
import struct
import subprocess
from pathlib import Path

import numpy as np
import pytest

import rotfeat

CHECKER = Path(__file__).resolve().parents[1] / "js" / "check_glb.js"


def check(file, motion, size, inherited=()):
    frames = [0, len(motion) // 3, len(motion) - 2]
    times = [str(frame / motion.fps) for frame in frames]
    found = json.loads(subprocess.check_output(["node", CHECKER, file, *times]))
    assert [error for error in found["errors"] if error["code"] not in inherited] == []
    poses = [[pose[name] for name in motion.names] for pose in found["poses"]]
    np.testing.assert_allclose(poses, motion.positions[frames], atol=2e-4 * size)


def parts(file):
    data = Path(file).read_bytes()
    (length,) = struct.unpack_from("<I", data, 12)
    return json.loads(data[20 : 20 + length]), data[28 + length :]


def test_plain_figures_are_valid_and_posed_as_we_pose_them(scratch, clips):
    rotfeat.extract(clips[:2])
    done = (
        rotfeat.convert(clips[:2], to="glb")["clips"]
        + rotfeat.restore("features", to="glb")["clips"]
    )
    for clip, source in zip(done, 2 * clips[:2], strict=True):
        motion = rotfeat.read(source)
        check(clip["file"], motion, np.ptp(motion.positions[0], axis=0).max())


@pytest.mark.parametrize(
    "name",
    [
        "CesiumMan.glb",
        "CesiumMan_embedded.gltf",
        "RobotExpressive.glb",
        "RiggedFigure_embedded.gltf",
    ],
)
@pytest.mark.parametrize("options", [{}, {"height": 2.0}])
def test_real_characters_play_a_clip_and_keep_all_else(scratch, mocap, name, options):
    hero, source = mocap.parent / "formats" / "gltf" / name, mocap / "cmu" / "90_02.bvh"
    rotfeat.convert(source, to="glb", retarget=hero, fps=30, **options)
    # The robot's own file has this fault in its mesh.
    inherited = ["ACCESSOR_WEIGHTS_NON_NORMALIZED"] if "Robot" in name else []
    motion = rotfeat.read(source, retarget=hero, fps=30, **options)
    check("converted/90_02.glb", motion, 2, inherited)
    if hero.suffix == ".glb":
        (before, data), (after, more) = parts(hero), parts("converted/90_02.glb")
        assert more.startswith(data) and len(after["animations"]) == 1
        for key in ("meshes", "skins", "materials", "textures", "images"):
            assert after.get(key) == before.get(key)
