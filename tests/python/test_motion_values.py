"""A `Motion` as a value: slices, pickles, its quality, and `extract` of motions."""

import copy
import json
import pickle
import shutil
import tempfile
import weakref
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import rotfeat

EVERYTHING = {"features": ["gf", "dim", "steady"], "with_": ["end-sites", "contacts"]}
# Other up axes, a root below a reference node, sliding joints, meshes, no rest pose, and no body.
REAL = [
    "mocap/cmu-daz/88_01.bvh",
    "mocap/dialects/snu_all_positions.bvh",
    "mocap/dialects/makehuman_walk.bvh",
    "mocap/dialects/snu_one_joint.bvh",
    "mocap/dialects/pybvh_example.bvh",
    "cases/z_up.glb",
    "cases/bone_axes_rolled.bvh",
    "formats/gltf/CesiumMan.glb",
    "formats/amc/07_01.amc",
    "characters/arnaud_walk.fbx",
    "characters/arnaud_crossarms.fbx",
    "formats/fbx/max_transformed_skin_7500_binary.fbx",
    "rigs/tencent-dog_walk.bvh",
    "rigs/xia_walk.bvh",
]


def assert_columns(found, expected, tolerance=0.0, but=()):
    assert list(found) == list(expected)
    for name in set(expected) - set(but):
        size = max(np.abs(expected[name]).max(), 1)
        np.testing.assert_allclose(found[name], expected[name], 0, tolerance * size, err_msg=name)


def assert_same(found, expected):
    assert (found.names, found.parents, found.fps) == (
        expected.names,
        expected.parents,
        expected.fps,
    )
    assert (found.roles, found.quality()) == (expected.roles, expected.quality())
    np.testing.assert_array_equal(found.offsets, expected.offsets)
    assert_columns(found.features(**EVERYTHING), expected.features(**EVERYTHING))
    np.testing.assert_array_equal(found.mirror().rotations(), expected.mirror().rotations())
    if expected.roles:
        edits = {"retarget": "humanoid", "ground": True}
        assert_columns(found.features(**edits), expected.features(**edits), 1e-5)
    found.write("found.bvh", force=True)
    expected.write("expected.bvh", force=True)
    assert Path("found.bvh").read_text() == Path("expected.bvh").read_text()


def shuffled(motion):
    """The same from arrays, with its joints by depth."""
    depths = [0]
    for parent in motion.parents[1:]:
        depths.append(depths[parent] + 1)
    order = np.argsort(depths, kind="stable").tolist()
    return rotfeat.from_arrays(
        [motion.names[joint] for joint in order],
        [-1, *(order.index(motion.parents[joint]) for joint in order[1:])],
        motion.offsets[order],
        motion.rotations("rotvec")[:, order],
        motion.positions[:, 0],
        motion.fps,
    )


def test_offsets_and_rotations_give_the_positions(assets):
    read = rotfeat.read(assets / "tumble.bvh", scale=0.01)
    assert read.offsets[read.names.index("LeftUpLeg")] == pytest.approx([0.09, -0.05, 0])
    for motion in (read, shuffled(read), read.retarget("humanoid")):
        local = [Rotation.from_rotvec(joint) for joint in motion.rotations("rotvec")[80]]
        world, places = local[:1], [motion.positions[80, 0]]
        for joint, parent in list(enumerate(motion.parents))[1:]:
            places.append(places[parent] + world[parent].apply(motion.offsets[joint]))
            world.append(world[parent] * local[joint])
        np.testing.assert_allclose(places, motion.positions[80], atol=1e-5)


@pytest.mark.parametrize("fps", [None, 25])
def test_a_slice_has_those_frames_and_their_times(assets, fps):
    motion = shuffled(rotfeat.read(assets / "walk.bvh")).resample(fps or 60)
    times = motion.features()["time"]
    for frames in (np.s_[:], np.s_[17:40], np.s_[-5:], np.s_[:-90], np.s_[33:34], np.s_[90:999]):
        part = motion[frames]
        assert (len(part), part.names) == (len(times[frames]), motion.names)
        np.testing.assert_array_equal(part.positions, motion.positions[frames])
        np.testing.assert_allclose(part.features()["time"], times[frames], atol=1e-9)
    twice = pickle.loads(pickle.dumps(motion[11:][6:20])).resample(100)
    assert twice.features()["time"][:2] == pytest.approx([times[17], times[17] + 0.01])
    for frames, message in [(np.s_[9:9], "empty"), (np.s_[::2], "resample"), (3, "a slice")]:
        with pytest.raises(rotfeat.Error, match=message):
            motion[frames]


def test_a_slice_is_made_like_a_dataset_without_its_other_frames(scratch, assets):
    rotfeat.extract(assets, retarget="humanoid", fps=30, features="steady")
    data = rotfeat.Dataset("features")
    found = rotfeat.read(assets / "walk.bvh")[60:121].features(like=data)
    expected = data.load("walk")["joint_rot_6d"][30:61]
    np.testing.assert_allclose(found["joint_rot_6d"][5:-5], expected[5:-5], atol=0.02)


def test_a_pickle_is_the_same_motion_and_needs_no_file(scratch, assets):
    shutil.copy(assets / "tumble.bvh", "clip.bvh")
    rotfeat.extract("clip.bvh", fps=20)
    read, data = rotfeat.read("clip.bvh", skip_frames=3, scale=0.3), rotfeat.Dataset("features")
    motions = [read, shuffled(read), read.retarget().resample(24).mirror()[5:], data.motion("clip")]
    saved = pickle.dumps(motions)
    assert_columns(pickle.loads(saved)[0].features(like=data), read.features(like=data))
    Path("clip.bvh").unlink()
    for found, expected in zip(pickle.loads(saved), motions, strict=True):
        assert_same(found, expected)
    assert_same(copy.deepcopy(read), copy.copy(read))


@pytest.mark.parametrize("file", REAL)
def test_real_clips_survive_a_pickle_and_extract_as_their_files_do(scratch, mocap, file):
    path = mocap.parent / file
    motion = rotfeat.read(path)
    assert_same(pickle.loads(pickle.dumps(motion)), motion)
    for edits in [{}, {"retarget": "humanoid", "ground": True}][: 1 + bool(motion.roles)]:
        options = EVERYTHING | edits | {"mirror": True, "fps": 10, "force": True}
        rotfeat.extract(path, "files", **options)
        rotfeat.extract({path.stem: motion}, "motions", **options)
        found, expected = rotfeat.Dataset("motions"), rotfeat.Dataset("files")
        for clip in expected.clips:
            assert_columns(found.load(clip), expected.load(clip), 1e-4, but=["time"])


def test_a_pickle_keeps_its_character_or_says_that_it_is_gone(scratch, assets):
    shutil.copy(assets.parent / "docs/examples/mannequin.glb", "character.glb")
    motion = rotfeat.read(assets / "walk.bvh", fps=5).retarget("character.glb")
    saved = pickle.dumps(motion)
    motion.write("a/walk.glb")
    pickle.loads(saved).write("b/walk.glb")
    assert Path("a/walk.glb").read_bytes() == Path("b/walk.glb").read_bytes()
    Path("character.glb").unlink()
    np.testing.assert_array_equal(pickle.loads(saved).positions, motion.positions)
    with pytest.raises(rotfeat.Error, match="character.glb: the target file has been removed"):
        pickle.loads(saved).write("c/walk.glb")


@pytest.mark.parametrize("file", ["rest_pose_at_end.bvh", "../mocap/cmu-daz/88_01.bvh"])
def test_quality_is_that_of_inspect(mocap, file):
    path = mocap.parent / "cases" / file
    expected = rotfeat.inspect(path)["clips"][0]["quality"]
    assert rotfeat.read(path).quality() == expected


def test_quality_measures_a_lift_and_a_slide(assets):
    still = rotfeat.read(assets / "backflip.bvh")[:1]
    path = still.positions[:, 0] + np.arange(30)[:, None] * [0.5, 0, 0]

    def quality(lift):
        rotations = still.rotations("rotvec").repeat(30, 0)
        arrays = still.names, still.parents, still.offsets, rotations, path + [0, lift, 0], 60
        return rotfeat.from_arrays(*arrays, up="y").quality()

    assert quality(0)["foot_skate"] == pytest.approx(30, rel=1e-3)
    lowest = still.positions[0, :, 1].min()
    assert quality(20)["floating"] == pytest.approx(lowest + 20, abs=1e-3)
    assert quality(-7)["penetration"] == pytest.approx(7 - lowest, abs=1e-3)


def test_a_generators_motions_are_extracted_as_files_are_and_not_kept(scratch, assets, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(scratch / "temporary"))
    Path("temporary").mkdir()
    alive = weakref.WeakSet()

    def motions():
        for file in sorted(assets.glob("*.bvh")):
            assert len(alive) <= 2
            alive.add(motion := rotfeat.read(file))
            yield f"takes/{file.stem}", motion

    shutil.copytree(assets, "clips/takes")
    options = {"mirror": True, "retarget": "humanoid", "fps": 20, "split": (65, 0, 35)}
    rotfeat.extract("clips", "files", base="clips", **options)
    result = rotfeat.extract(motions(), "motions", **options)
    assert result["written"] == 8 and "temporary" not in json.dumps(result)
    assert not list(Path("temporary").iterdir())
    found, expected = rotfeat.Dataset("motions"), rotfeat.Dataset("files")
    assert found.clips == expected.clips
    for clip in found.clips:
        assert_columns(found.load(clip), expected.load(clip), 1e-4)
    assert rotfeat.extract(motions(), "motions", **options)["written"] == 0


def test_a_motion_keeps_its_frames_and_the_rig_that_it_was_given(scratch, assets):
    walk = rotfeat.read(assets / "walk.bvh")
    rotations = walk.rotations("rotvec")
    rotations[0] = 0
    arrays = walk.names, walk.parents, walk.offsets, rotations, walk.positions[:, 0], 60
    for motion in (rotfeat.from_arrays(*arrays), rotfeat.from_arrays(*arrays, forward="-z")):
        rotfeat.extract({"a": motion}, features="dif")
        assert_columns(rotfeat.Dataset("features").load("a"), motion.features(features="dif"), 1e-4)


def test_like_does_not_read_or_scale_a_motion_twice(scratch, assets):
    rotfeat.extract(assets / "walk.bvh", "old", skip_frames=10, scale=0.01)
    rotfeat.extract({"walk": rotfeat.read(assets / "walk.bvh", skip_frames=10)}, "new", like="old")
    old, new = (rotfeat.Dataset(name).load("walk") for name in ("old", "new"))
    assert_columns(new, old, 1e-4, but=["time"])
    with pytest.raises(rotfeat.Error, match="`scale` has already been applied to walk"):
        rotfeat.extract({"walk": rotfeat.Dataset("old").motion("walk")}, "new", like="old")


def test_mistakes_name_the_id_and_cost_no_other_motion(scratch, assets):
    walk = rotfeat.read(assets / "walk.bvh", fps=5)
    for motions, message in [
        ({"../up": walk}, "cannot be used as a file name"),
        ({"": walk}, "cannot be used as a file name"),
        ([("a", walk), ("a", walk)], "a is used twice"),
        ({"a": walk, "A": walk}, "^A and a would get"),
        ({"a": walk, "b": "b.bvh"}, "expected an id"),
        ([walk], "expected an id"),
        (walk, "needs an id"),
    ]:
        with pytest.raises(rotfeat.Error, match=message):
            rotfeat.extract(motions)
    stick = rotfeat.from_arrays(
        ["a", "b"], [-1, 0], np.eye(2, 3), np.zeros((1, 2, 3)), [[0] * 3], 5
    )
    with pytest.raises(rotfeat.Error, match="^stick: ") as caught:
        rotfeat.extract({"stick": stick, "v1.2": walk}, retarget="humanoid")
    assert caught.value.result["written"] == 1
    assert [clip.id for clip in rotfeat.Dataset("features").clips] == ["v1.2"]


def test_motions_take_labels_trajectories_and_splits_into_windows(scratch, assets):
    walk = rotfeat.read(assets / "walk.bvh")
    Path("labels.csv").write_text("clip,caption\nann_1,turns left\nbo_2,strolls\n")
    rotfeat.extract(
        {"ann_1": walk[:100], "bo_2": walk[100:]},
        labels="labels.csv",
        label_pattern="{actor}_{take}",
        split_by="label:actor",
        mirror=True,
        with_=["trajectory", "quality"],
        trajectory_times=[-0.5, 1],
    )
    columns = ["dim_traj_pos", "traj_valid"]
    windows = rotfeat.Windows(
        "features", columns, 196, pad=True, labels=["caption", "actor"], raw="traj_valid"
    )
    assert [(item["clip"], item["caption"], item["actor"]) for item in windows][:3] == [
        ("ann_1", "turns left", "ann"),
        ("ann_1.mirror", "turns right", "ann"),
        ("bo_2", "strolls", "bo"),
    ]
    assert windows[0]["dim_traj_pos"].shape == (196, 2, 2)
    assert windows[0]["traj_valid"].sum(0).tolist() == [100 - 30, 100 - 60]
    alone = walk[:100].features(with_="trajectory", trajectory_times=-0.5)["dim_traj_pos"]
    np.testing.assert_allclose(
        alone, windows.dataset.load("ann_1")["dim_traj_pos"][:, :1], atol=1e-3
    )
