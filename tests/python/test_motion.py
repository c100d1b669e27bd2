"""Motions in memory, and rotations."""

import numpy as np
import pytest
from loader import load_clip
from scipy.spatial.transform import Rotation

import rotfeat
from rotfeat.rotation import convert, distance

# The body's joints, which SMPL, SMPL-H and SMPL-X share.
NAMES = [
    *("pelvis", "left_hip", "right_hip", "spine1", "left_knee", "right_knee", "spine2"),
    *("left_ankle", "right_ankle", "spine3", "left_foot", "right_foot", "neck", "left_collar"),
    *("right_collar", "head", "left_shoulder", "right_shoulder", "left_elbow", "right_elbow"),
    *("left_wrist", "right_wrist"),
]
PARENTS = [-1, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 9, 9, 12, 13, 14, 16, 17, 18, 19]


@pytest.fixture
def body():
    """In SMPL's order, in which a joint's descendants do not follow it."""
    random = np.random.default_rng(1)
    shapes = {"offsets": (22, 3), "rotations": (9, 22, 3), "root_pos": (9, 3)}
    arrays = {name: random.normal(0, 0.3, shape) for name, shape in shapes.items()}
    return {"names": NAMES, "parents": PARENTS, "fps": 30, "up": "y", "root": NAMES[0], **arrays}


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"features": ["steady", "dim"], "with": ["contacts", "end-sites"], "fps": 25},
        {"retarget": "humanoid", "exclude_joints": ["*Toes"]},
    ],
)
def test_features_equal_what_extract_writes(scratch, clips, options):
    written = load_clip("features/" + rotfeat.extract(clips[2], **options)["clips"][0]["file"])
    found = rotfeat.read(clips[2]).features(**options)
    assert ["clip", *found] == list(written)
    for name, rows in found.items():
        np.testing.assert_array_equal(rows, written[name], name, strict=True)
        assert np.isfinite(rows).all(), name  # NumPy takes NaN to equal NaN.
    assert not found["root_pos"].flags.owndata


def test_arrays_keep_their_order_and_give_scipys_kinematics(scratch, body):
    world, expected = [Rotation.from_rotvec(body["rotations"][:, 0])], [body["root_pos"]]
    for joint, parent in enumerate(PARENTS[1:], 1):
        expected.append(expected[parent] + world[parent].apply(body["offsets"][joint]))
        world.append(world[parent] * Rotation.from_rotvec(body["rotations"][:, joint]))
    expected = np.stack(expected, 1)
    odd = {
        "rotations": np.asfortranarray(body["rotations"]).astype(">f4"),
        "offsets": body["offsets"].tolist(),
        "root_pos": body["root_pos"].repeat(2, 0)[::2],
    }
    for motion in (rotfeat.from_arrays(**body), rotfeat.from_arrays(**body | odd)):
        assert (motion.names, motion.parents, motion.fps) == (NAMES, PARENTS, 30)
        np.testing.assert_allclose(motion.positions, expected, atol=1e-5)
        np.testing.assert_allclose(motion.rotations("rotvec"), body["rotations"], atol=1e-5)
        np.testing.assert_allclose(
            motion.features()["gf_joint_pos"], expected[:, 1:] - expected[:, :1], atol=1e-5
        )
    np.testing.assert_allclose(motion.resample(15).positions, expected[::2], atol=1e-5)
    for file in ("out.bvh", "out.glb"):
        motion.write(file)
        back = rotfeat.read(file, skip_frames=0, up="y", root=NAMES[0])
        np.testing.assert_allclose(
            back.positions[:, [back.names.index(n) for n in NAMES]], expected, atol=1e-4
        )


@pytest.mark.parametrize(
    "change, message",
    [
        ({"offsets": np.zeros((21, 3))}, r"expected \(N, 3\)"),
        ({"rotations": np.zeros((9, 22, 4))}, r"expected \(T, N, 3\)"),
        ({"rotations": np.zeros((0, 22, 3))}, "expected"),
        ({"root_pos": np.full((9, 3), np.nan)}, "NaN"),
        ({"root_pos": "here"}, "expected real numbers"),
        ({"parents": [-1, 2, 1, *PARENTS[3:]]}, "must form a tree"),
        ({"parents": [-1, 99, *PARENTS[2:]]}, "must form a tree"),
        ({"names": ["a"] * 22}, "twice"),
        ({"fps": 0}, "fps is 0"),
        ({"representation": "7d"}, "6d"),
        ({"uup": "y"}, "did you mean `up`"),
    ],
)
def test_bad_arrays_say_what_was_expected(body, change, message):
    with pytest.raises(rotfeat.Error, match=message):
        rotfeat.from_arrays(**body | change)


def test_arrays_with_z_up_are_stood_on_their_feet(assets):
    walk = rotfeat.read(assets / "walk.bvh").retarget("humanoid")
    order = [0, 14, 18, 1, 15, 19, 2, 16, 20, 3, 17, 21, 4, 6, 10, 5, 7, 11, 8, 12, 9, 13]
    still = rotfeat.read(assets / "walk.bvh", retarget="humanoid").positions[0]
    local = [Rotation.from_rotvec(x) for x in walk.rotations("rotvec")[0].astype(float)]
    rest = [np.array([0.0, -0.2, 0.03])]
    for joint, parent in enumerate(walk.parents[1:], 1):
        rest.append(rest[parent] + local[parent].inv().apply(still[joint] - still[parent]))
        local[joint] = local[parent] * local[joint]
    poses, to_z_up = (
        walk.rotations("rotvec")[:, order].astype(float),
        Rotation.from_euler("x", np.pi / 2),
    )
    poses[:, 0] = (to_z_up * Rotation.from_rotvec(poses[:, 0])).as_rotvec()
    path, rest = to_z_up.apply(walk.positions[:, 0]), np.array(rest)[order]
    motion = rotfeat.from_arrays(NAMES, PARENTS, rest - rest[[0, *PARENTS[1:]]], poses, path, 60)
    assert motion.roles["leftLowerLeg"] == "left_knee"
    np.testing.assert_allclose(motion.positions, walk.positions[:, order], atol=1e-4)


@pytest.mark.parametrize(
    "columns",
    [
        ["steady_root_vel", "steady_heading_rate", "steady_root_rot_6d", "joint_rot_6d"],
        ["root_pos", "gf_joint_pos"],
    ],
)
def test_features_come_back_as_the_motion(scratch, assets, columns):
    rotfeat.extract(assets, features=["gf", "steady"])
    source = rotfeat.read(assets / "backflip.bvh")
    features = source.features(features=["gf", "steady"])
    motion = rotfeat.from_features({name: features[name] for name in columns}, "features")
    assert (motion.names, motion.roles) == (source.names, source.roles)
    np.testing.assert_allclose(
        motion.positions - motion.positions[0, 0],
        source.positions - source.positions[0, 0],
        atol=0.1,
    )
    np.testing.assert_allclose(motion.mirror().positions[:, 0], motion.positions[:, 0] * [-1, 1, 1])
    with pytest.raises(rotfeat.Error, match="shape"):
        rotfeat.from_features({name: features[name][..., :2] for name in columns}, "features")


def test_takes_are_named_and_a_source_is_not_written_over(scratch, assets):
    arm = assets.parent / "tests/fixtures/gltf/arm.gltf"
    with pytest.raises(rotfeat.Error, match="bend, ease"):
        rotfeat.read(arm)
    assert rotfeat.read(arm, take="up/down").positions[-1, 0].tolist() == [10, 6, 0]
    (scratch / "mine.bvh").write_text("mine")
    with pytest.raises(rotfeat.Error, match="did not write it"):
        rotfeat.read(arm, take=0).write("mine.bvh")


def test_rotations_convert_and_compare_as_scipys_do():
    a, b = Rotation.random(20_000, rng=1), Rotation.random(20_000, rng=2)
    six = convert(a.as_rotvec().reshape(4, -1, 3), "rotvec", "6d")
    np.testing.assert_allclose(
        six.reshape(-1, 6), a.as_matrix().mT.reshape(-1, 9)[:, :6], atol=1e-12
    )
    np.testing.assert_allclose(
        convert(a.as_matrix(), "matrix", "quat-xyzw"), a.as_quat(canonical=True), atol=1e-12
    )
    np.testing.assert_allclose(
        distance(a.as_rotvec(), b.as_rotvec(), "rotvec"), (a * b.inv()).magnitude(), atol=1e-9
    )
    assert convert(six.astype(np.float32), "6d", "5d").dtype == np.float32
    assert distance([0, 0, 1], [[0, 0, 0]], "rotvec", metric="phi3") == pytest.approx([0.5])
    assert convert(np.zeros((0, 4)), "quat", "6d").shape == (0, 6)
    for bad in (np.zeros(6), np.full(6, np.nan), np.ones(5)):
        with pytest.raises(rotfeat.Error):
            convert(bad, "6d", "quat")


def test_the_given_order_of_joints_outlasts_their_renaming():
    names, parents = ["root", "L:a", "R:a", "L:b", "R:b"], [-1, 0, 0, 1, 2]
    offsets = [[0, 0, 0], [1, 0, 0], [-2, 0, 0], [0, 3, 0], [0, 0, 4]]
    still = np.zeros((20, 5, 3)), np.zeros((20, 3)), 30
    motion = rotfeat.from_arrays(names, parents, offsets, *still, strip_namespaces=True, up="y")
    assert (motion.names, motion.parents) == (["root", "a", "a_2", "b", "b_2"], parents)
    expected = [[0, 0, 0], [1, 0, 0], [-2, 0, 0], [1, 3, 0], [-2, 0, 4]]
    np.testing.assert_allclose(motion.positions[0], expected, atol=1e-6)


def test_features_must_have_the_joints_first_and_may_have_their_frames_in_any_order(
    scratch, assets
):
    rotfeat.extract(assets / "walk.bvh")
    walk = rotfeat.read(assets / "walk.bvh")
    columns = walk.features()
    rows = np.random.default_rng(0).permutation(len(walk))
    shuffled = rotfeat.from_features({name: x[rows] for name, x in columns.items()}, "features")
    np.testing.assert_allclose(shuffled.positions, walk.positions, atol=1e-3)
    with pytest.raises(rotfeat.Error, match="frame 2 follows frame 0"):
        rotfeat.from_features({name: x[::2] for name, x in columns.items()}, "features")
    columns["joint_rot_6d"] = columns["joint_rot_6d"].transpose(0, 2, 1)
    with pytest.raises(rotfeat.Error, match="joints first"):
        rotfeat.from_features(columns, "features")


def test_write_keeps_a_file_that_the_user_has_changed(scratch, assets):
    walk, file = rotfeat.read(assets / "walk.bvh"), scratch / "walk.bvh"
    walk.write("walk.bvh")
    walk.mirror().write(file)
    file.write_text(file.read_text().replace("Head", "Skull"))
    with pytest.raises(rotfeat.Error, match="has been changed"):
        walk.write("walk.bvh")
    walk.write("walk.bvh", force=True)
    assert "Head" in rotfeat.read(file).names
