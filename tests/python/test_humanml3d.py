"""HumanML3D's files, as NumPy writes and reads them."""

import io
import os
import pickle
from pathlib import Path

import numpy as np
import numpy_humanml3d
import pytest

import rotfeat

# For each of the format's joints, its place in a motion.
ORDER = [0, 14, 18, 1, 15, 19, 2, 16, 20, 3, 17, 21, 4, 6, 10, 5, 7, 11, 8, 12, 9, 13]


@pytest.fixture
def walk(scratch, assets):
    """Its joints, and its vectors."""
    rotfeat.convert(assets, "set", to="humanml3d", mirror=True, split=[50, 0, 50])
    return [np.load(f"set/{kind}/walk.npy") for kind in ("new_joints", "new_joint_vecs")]


def joints_of(path, **options):
    return rotfeat.read(path, **options).positions[:, ORDER]


def test_the_folder_has_the_statistics_and_lists_of_its_files(walk):
    names = Path("set/all.txt").read_text().split()
    train, test = (Path(f"set/{split}.txt").read_text().split() for split in ("train", "test"))
    assert sorted(train + test) == names and all(f"M{n}" in train for n in train if n[0] != "M")
    rows = np.concatenate([np.load(f"set/new_joint_vecs/{name}.npy") for name in names])
    assert (rows.dtype, len(names)) == (np.float32, 8)
    groups = np.split(rows.std(0, np.float64), [1, 3, 4, 67, 193, 259])
    np.testing.assert_allclose(np.load("set/Mean.npy"), rows.mean(0, np.float64), atol=1e-6)
    np.testing.assert_allclose(
        np.load("set/Std.npy"), np.concatenate([0 * g + g.mean() for g in groups]), atol=1e-6
    )


def test_joints_and_their_mirror_image_are_encoded_as_numpy_encodes_them(walk):
    joints = walk[0].astype(np.float64) * 1.1 + [3, 1, 2]
    np.save("walk.npy", joints)
    rotfeat.convert("walk.npy", to="humanml3d", mirror=True)
    swapped = [0, 2, 1, 3, 5, 4, 6, 8, 7, 9, 11, 10, 12, 14, 13, 15, 17, 16, 19, 18, 21, 20]
    for name, points in (("walk", joints), ("Mwalk", joints[:, swapped] * [-1, 1, 1])):
        np.testing.assert_allclose(
            np.load(f"converted/new_joint_vecs/{name}.npy"),
            numpy_humanml3d.encode(points),
            atol=1e-5,
        )


@pytest.mark.parametrize("dtype", ["<f4", ">f4", "<f8", ">f8"])
@pytest.mark.parametrize("order", "CF")
def test_every_shape_type_and_order_is_read(walk, dtype, order):
    joints, vectors = walk
    two_joints, two_vectors = np.stack([joints[::-1], joints]), np.stack([vectors[::-1], vectors])
    batches = [
        two_joints,
        two_joints.transpose(0, 2, 3, 1),
        two_vectors,
        two_vectors.transpose(0, 2, 1)[:, :, None],
    ]
    for array, take in [(x, None) for x in (joints, joints[None], vectors)] + [
        (x, 1) for x in batches
    ]:
        np.save("sample.npy", np.array(array, dtype, order=order))
        np.testing.assert_allclose(joints_of("sample.npy", take=take), joints, atol=5e-3)


def test_stretchy_bones_are_fitted_closely_and_steadily(walk):
    random, joints = np.random.default_rng(0), walk[0]
    drift = 0.01 * np.sin(np.arange(len(joints))[:, None, None] / 5 + random.uniform(0, 7, (22, 3)))
    np.save("noisy.npy", noisy := joints + drift + random.normal(0, 0.003, joints.shape))
    assert np.linalg.norm(joints_of("noisy.npy") - noisy, axis=-1).mean() < 0.012
    turns = rotfeat.read("noisy.npy").rotations()
    assert np.degrees(rotfeat.rotation.distance(turns[1:], turns[:-1], "6d")).max() < 45


@pytest.mark.parametrize("protocol", [2, 3, 4, 5])
@pytest.mark.parametrize("lengths", [np.array([30, 50]), [30, np.int64(50)]])
def test_the_results_of_mdm_are_cut_to_their_lengths(walk, protocol, lengths):
    motion = np.stack([walk[0], walk[0]]).transpose(0, 2, 3, 1).copy()
    save_pickle(
        {"motion": motion, "text": ["a walk", "é"], "lengths": lengths, "num_samples": 2}, protocol
    )
    done = rotfeat.convert("results.npy", to="bvh")["clips"]
    assert [(clip["clip"], clip["frames"]) for clip in done] == [
        ("results/0", 30),
        ("results/1", 50),
    ]
    np.testing.assert_allclose(joints_of("results.npy", take=1), walk[0][:50], atol=5e-3)


def save_pickle(value, protocol=4):
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        header, {"descr": "|O", "fortran_order": False, "shape": ()}
    )
    data = value if isinstance(value, bytes) else pickle.dumps(np.array(value, object), protocol)
    Path("results.npy").write_bytes(header.getvalue() + data)


def test_any_other_pickle_is_refused_and_nothing_in_it_is_called(scratch):
    class Call:
        def __reduce__(self):
            return os.mkdir, ("called",)

    for value, cause in [
        ({"motion": Call()}, "mkdir"),
        ({"poses": np.zeros(3)}, "no dict with `motion`"),
        (b"(" * 100, "depth"),
        (b"N" * 5_000_000, "instructions"),
    ]:
        save_pickle(value)
        with pytest.raises(rotfeat.Error, match=cause):
            rotfeat.read("results.npy")
    assert not Path("called").exists()


def test_normalised_vectors_need_their_statistics(walk):
    np.save("sample.npy", (walk[1] - np.load("set/Mean.npy")) / np.load("set/Std.npy"))
    with pytest.raises(rotfeat.Error, match="--mean and --std"):
        rotfeat.read("sample.npy")
    with pytest.raises(rotfeat.Error, match="do not undo"):
        rotfeat.read("sample.npy", mean="set/Std.npy", std="set/Mean.npy")
    np.testing.assert_allclose(
        joints_of("sample.npy", mean="set/Mean.npy", std="set/Std.npy"), walk[0], atol=5e-3
    )


@pytest.mark.parametrize(
    "array, cause",
    [
        (np.ones((9, 251)), "KIT-ML"),
        (np.ones((9, 21, 3)), "KIT-ML"),
        (np.ones((9, 30, 3)), r"\(9, 30, 3\)"),
        (np.ones((0, 263)), "empty"),
        (np.zeros((9, 22, 3)), "only zeros"),
        (np.ones((9, 22, 3)), "no length"),
        (np.full((9, 22, 3), np.nan), "not finite"),
    ],
)
def test_other_arrays_are_refused_with_what_was_found(scratch, array, cause):
    np.save("sample.npy", array)
    with pytest.raises(rotfeat.Error, match=cause):
        rotfeat.read("sample.npy")


def test_joints_with_z_up_are_stood_up_before_they_are_encoded(rotfeat, assets):
    rotfeat("convert", assets / "walk.bvh", "--to=humanml3d", "-o", "first")
    joints = np.load("first/new_joints/walk.npy")
    np.save("y.npy", joints)
    np.save("z.npy", joints[..., [0, 2, 1]] * [1, -1, 1])
    rotfeat("convert", "y.npy", "--to=humanml3d", "-o", "y")
    rotfeat("convert", "z.npy", "--up=z", "--to=humanml3d", "-o", "z")
    np.testing.assert_allclose(
        np.load("z/new_joints/z.npy"), np.load("y/new_joints/y.npy"), atol=1e-5
    )
