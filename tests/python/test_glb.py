"""Our GLBs, under Khronos's validator and three.js."""

import json
import struct
import subprocess
from pathlib import Path

import numpy as np
import pytest
from skinning import Glb, orientation

import rotfeat

CHECKER = Path(__file__).resolve().parents[1] / "js" / "check_glb.js"


def check(file, motion, size, inherited=(), animation=None):
    frames = [0, len(motion) // 3, len(motion) - 2]
    times = [str(frame / motion.fps) for frame in frames]
    command = ["node", CHECKER, file, animation or Path(file).stem, *times]
    found = json.loads(subprocess.check_output(command))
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


@pytest.mark.parametrize("name", [None, "arnaud.fbx", "rigify_sophia.glb", "godot_player.glb"])
def test_a_joined_file_plays_each_clip_by_name_with_the_travel_on_a_root_bone(
    scratch, assets, request, name
):
    hero = name and request.getfixturevalue("mocap").parent / "characters" / name
    clips, options = (
        [assets / "backflip.bvh", assets / "tumble.bvh"],
        {"retarget": hero, "height": 2},
    )
    rotfeat.convert(clips, to="glb", join="all.glb", root_motion="root", **options)
    for clip in clips:
        check("all.glb", rotfeat.read(clip, **options), 1, animation=clip.stem)

    rotfeat.convert(clips, to="glb", **options)
    joined, plain = Glb("all.glb"), Glb("converted/backflip.glb")
    flip = [take["name"] for take in joined.json["animations"]].index("backflip")
    bones = {joined.names[joint] for skin in joined.json["skins"] for joint in skin["joints"]}
    root = joined.joint(rotfeat.read(clips[0], **options).names[0])
    while joined.names[joined.parents.get(root, root)] in bones and root in joined.parents:
        root = joined.parents[root]
    for time in plain.times()[::10]:
        world, expected = joined.world(time, flip), plain.world(time)
        assert abs(world[root, 1, 3]) < 1e-5
        turn = orientation(world[root]) * orientation(joined.world(0, flip)[root]).inv()
        assert turn.magnitude() < 0.02
        for bone in bones - {joined.names[root]}:
            own, other = world[joined.joint(bone)], expected[plain.joint(bone)]
            np.testing.assert_allclose(own[:3, 3], other[:3, 3], atol=2e-4, err_msg=bone)
