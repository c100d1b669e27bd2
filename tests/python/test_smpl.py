"""SMPL's files, made by NumPy, pickle and PyTorch, and judged by plain kinematics."""

import collections
import pickle
import subprocess
import sys
import types

import numpy as np
import pytest
import scipy.sparse
import torch
from scipy.spatial.transform import Rotation

import rotfeat

TO_Y_UP = Rotation.from_euler("x", -90, degrees=True)
# Of the SMPL-X stand-in, from its source.
PELVIS = np.array([3.1, -351.4, 12.0]) / 1000


@pytest.fixture
def walk(scratch, assets):
    """The project's walk as SMPL-X, with Z up."""
    rotfeat.convert(assets / "walk.bvh", to="smplx", fps=30, ground=True)
    return dict(np.load("converted/walk.npz"))


def kinematics(data, skeleton):
    turns = [Rotation.from_rotvec(r) for r in data["poses"].reshape(-1, 55, 3).swapaxes(0, 1)]
    places = [data["trans"] + PELVIS]
    for joint, parent in list(enumerate(skeleton.parents))[1:]:
        places.append(places[parent] + turns[parent].apply(skeleton.offsets[joint]))
        turns[joint] = turns[parent] * turns[joint]
    return np.stack(places, axis=1)


def radians_apart(a, b):
    a, b = (Rotation.from_rotvec(np.reshape(poses, (-1, 3))) for poses in (a, b))
    return (a * b.inv()).magnitude().max()


@pytest.mark.parametrize("name", ["walk", "cartwheel", "12_01"])
def test_any_humanoid_becomes_a_file_that_stands_on_the_floor_with_hinges(
    scratch, assets, request, name
):
    clip = (request.getfixturevalue("mocap") / "cmu" if name == "12_01" else assets) / f"{name}.bvh"
    rotfeat.convert(clip, to="smplx", fps=30, ground=True)
    data, ours = np.load(f"converted/{name}.npz"), rotfeat.read(f"converted/{name}.npz")
    places = kinematics(data, ours)
    expected = rotfeat.read(clip, retarget="smplx", ground=True, fps=30).positions
    np.testing.assert_allclose(TO_Y_UP.apply(places.reshape(-1, 3)), np.vstack(expected), atol=1e-4)
    np.testing.assert_allclose(ours.positions, expected, atol=1e-4)
    assert 0 < np.median(places[..., 2].min(axis=1)) < 0.04
    knees = data["poses"].reshape(-1, 55, 3)[:, [4, 5]]
    assert np.degrees(np.abs(knees[..., 2])).max() < 12 and knees[..., 0].min() > -0.1

    parts = ["root_orient", "pose_body", "pose_jaw", "pose_eye", "pose_hand"]
    assert np.array_equal(np.hstack([data[part] for part in parts]), data["poses"])
    assert data["poses"].dtype == data["trans"].dtype == data["mocap_framerate"].dtype == "<f8"
    assert (data["gender"].item(), data["surface_model_type"].item()) == ("neutral", "smplx")
    assert data["mocap_frame_rate"].item() == data["mocap_framerate"].item() == 30
    assert data["betas"].tolist() == [0] * data["num_betas"].item() == [0] * 16
    assert data["mocap_time_length"] == len(ours) / 30


@pytest.mark.parametrize(
    ("family", "kept"), [("smplx", np.r_[:165]), ("smplh", np.r_[:66, 75:165])]
)
def test_a_clip_that_stays_in_its_family_comes_back(walk, family, kept):
    poses = (walk["poses"] + np.random.default_rng(0).normal(0, 0.1, 165))[:, kept]
    betas = np.linspace(-1, 1, 16)
    given = {"trans": walk["trans"], "betas": betas, "gender": b"female", "mocap_framerate": 30}
    np.savez_compressed("a.npz", poses=poses, dmpls=np.full(8, np.nan), **given)
    features = rotfeat.read("a.npz").features(rotations="rotvec")
    np.testing.assert_allclose(
        features["joint_rot_rotvec"].reshape(len(poses), -1), poses[:, 3:], atol=1e-5
    )
    rotfeat.extract("a.npz")
    rotfeat.restore("features", to=family)
    rotfeat.convert("a.npz", to=family)
    for folder in ("restored", "converted"):
        back = np.load(f"{folder}/a.npz")
        assert radians_apart(back["poses"], poses) < 1e-3
        np.testing.assert_allclose(back["trans"], walk["trans"], atol=1e-3)
        assert np.array_equal(back["betas"], betas) and back["gender"] == "female"


def test_a_mirror_image_swaps_the_sides_and_negates_y_and_z(walk):
    motion = rotfeat.read("converted/walk.npz")
    other = {"left": "right", "right": "left"}
    twins = ["_".join(other.get(word, word) for word in name.split("_")) for name in motion.names]
    expected = motion.rotations("rotvec")[:, [motion.names.index(name) for name in twins]]
    assert radians_apart(motion.mirror().rotations("rotvec"), expected * [1, -1, -1]) < 1e-4


def test_a_motion_keeps_its_order_and_its_body_through_pickle_and_write(walk, assets):
    motion = rotfeat.read("converted/walk.npz")
    assert motion.names[:3] == ["pelvis", "left_hip", "right_hip"]
    pickle.loads(pickle.dumps(motion)).write("again.npz")
    assert radians_apart(np.load("again.npz")["poses"], walk["poses"]) < 1e-5
    rotfeat.read(assets / "walk.bvh", fps=30).write("alone.npz")
    assert np.load("alone.npz")["poses"].shape == walk["poses"].shape


def test_humanml3d_takes_the_clips_own_joints(walk):
    np.save("joints.npy", rotfeat.read("converted/walk.npz").positions[:, :24])
    rotfeat.convert(["converted/walk.npz", "joints.npy"], "set", to="humanml3d")
    own, given = (np.load(f"set/new_joints/{name}.npy") for name in ("converted_walk", "joints"))
    np.testing.assert_allclose(own, given, atol=1e-4)
    np.save("rotations.npy", walk["poses"].reshape(-1, 55, 3))
    with pytest.raises(rotfeat.Error, match="bone lengths are not constant"):
        rotfeat.read("rotations.npy")


def upright(walk, width):
    """The first columns of its poses, and its translation, with Y up."""
    poses = walk["poses"][:, :width].copy()
    poses[:, :3] = (TO_Y_UP * Rotation.from_rotvec(poses[:, :3])).as_rotvec()
    return poses, TO_Y_UP.apply(walk["trans"] + PELVIS) - PELVIS


@pytest.mark.parametrize("protocol", [2, 3, 4, 5])
def test_pickles_of_each_protocol_and_people_who_leave_the_picture(walk, protocol):
    poses, trans = upright(walk, 72)
    with open("aist.pkl", "wb") as file:
        scaled = {"smpl_trans": np.asfortranarray(trans * 90), "smpl_scaling": np.array([90.0])}
        pickle.dump({"smpl_poses": poses.astype(">f4"), "smpl_loss": 1.5, **scaled}, file, protocol)
    found = rotfeat.read("aist.pkl")
    assert found.fps == 60 and radians_apart(found.rotations("rotvec"), poses) < 1e-5
    np.testing.assert_allclose(
        found.positions[:, 0] - trans, [[-0.0022, -0.2408, 0.0286]] * len(found), atol=1e-5
    )

    person = {
        "pose_world": poses,
        "trans_world": trans,
        "frame_ids": np.r_[:50, 60 : len(poses) + 10],
    }
    with open("wham.pkl", "wb") as file:
        pickle.dump(collections.defaultdict(dict, {np.int64(7): person}), file, protocol)
    clips = rotfeat.inspect("wham.pkl")["clips"]
    assert [(c["clip"], c["frames"]) for c in clips] == [
        ("wham/7", 50),
        ("wham/7_1", len(poses) - 50),
    ]


def test_a_tensors_offset_and_strides_are_honoured(walk):
    poses, trans = (torch.tensor(array, dtype=torch.float32) for array in upright(walk, 66))
    fields = {
        "global_orient": poses[:, :3],
        "body_pose": poses[:, 3:],
        "transl": trans.T.contiguous().T,
    }
    fields["betas"] = torch.ones(10).expand(len(poses), 10)
    torch.save({"smpl_params_global": fields}, "hmr4d_results.pt")
    expected = rotfeat.read("converted/walk.npz").positions[:, :22]
    np.testing.assert_allclose(rotfeat.read("hmr4d_results.pt").positions, expected, atol=1e-5)

    fields["betas"] = torch.ones(1).expand(10**9, 10)
    torch.save({"smpl_params_global": fields}, "huge.pt")
    with pytest.raises(rotfeat.Error, match="far larger than the file"):
        rotfeat.read("huge.pt")


def test_relative_fingers_get_the_models_relaxed_hand_from_a_pickle(walk, monkeypatch):
    for name in ("chumpy", "chumpy.ch"):
        monkeypatch.setitem(sys.modules, name, types.ModuleType(name))
    sys.modules["chumpy.ch"].Ch = type("Ch", (), {"__module__": "chumpy.ch"})
    shapes = sys.modules["chumpy.ch"].Ch()
    shapes.x, shapes._dirty_vars = np.ones((110, 3, 20)), set()
    np.savez("zero.npz", poses=np.zeros((1, 165)))
    skeleton = rotfeat.read("zero.npz", up="y")
    joints, means = 1.1 * skeleton.positions[0], np.linspace(-0.3, 0.3, 90)
    model = {
        "v_template": np.vstack([joints + 0.1, joints - 0.1]),
        "shapedirs": shapes,
        "J_regressor": scipy.sparse.csc_matrix(np.hstack([np.eye(55), np.eye(55)]) / 2),
        "kintree_table": np.array([skeleton.parents, range(55)]).astype(np.uint32),
        "hands_meanl": means[:45],
        "hands_meanr": means[45:],
    }
    with open("model.pkl", "wb") as file:
        pickle.dump(model, file, 2)
    # Only the first ten of its twenty columns are shapes.
    np.savez("zero.npz", poses=np.zeros((1, 165)), betas=np.full(16, 0.01))
    found = rotfeat.read("zero.npz", up="y", body_model="model.pkl", smpl_hands="relative")
    np.testing.assert_allclose(found.positions[0, :25], joints[:25] + 0.1, atol=1e-5)
    np.testing.assert_allclose(found.rotations("rotvec")[0, 25:].ravel(), means, atol=1e-5)


def test_the_example_turns_a_file_into_bvh(walk, assets):
    example = assets.parent / "docs" / "examples" / "from_smpl.py"
    subprocess.run([sys.executable, example, "converted/walk.npz", "walk.bvh"], check=True)
    rotfeat.compare("converted/walk.npz", "walk.bvh", max_position=1e-4)
