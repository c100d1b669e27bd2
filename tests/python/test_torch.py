"""`rotfeat.torch`, against the Rust code, SciPy, RoMa and finite differences."""

import subprocess
import sys

import numpy as np
import pytest
import roma
import torch
from scipy.spatial.transform import Rotation
from torch.autograd import gradcheck
from torch.autograd.functional import jacobian

import rotfeat
from rotfeat.torch import from_matrix, geodesic, positions, to_matrix

WIDTHS = {
    **{"6d": 6, "5d": 5, "quat": 4, "quat-xyzw": 4, "quat-hemisphere": 4, "6d-rows": 6},
    **{"matrix": 9, "rotvec": 3, "euler": 3, "euler-sincos": 6},
}
SETS = ["gf", "dif", "dim", "steady"]
each_representation = pytest.mark.parametrize("name", WIDTHS)
each_type = pytest.mark.parametrize("dtype", [torch.float32, torch.float64])


def random_matrices(count, seed=0):
    return torch.from_numpy(Rotation.random(count, rng=seed).as_matrix())


def hard_matrices():
    """The identity, half turns, gimbal lock, and rotations just beside each."""
    axes = np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [0.6, 0, -0.8]])
    angles = [0, 1e-9, 1e-4, np.pi / 2, -np.pi / 2, np.pi - 1e-4, np.pi]
    turns = Rotation.from_rotvec([angle * axis for angle in angles for axis in axes])
    locked = Rotation.from_euler("ZYX", [[0.7, np.pi / 2, 0.2], [-2, -np.pi / 2, 1]])
    exact = np.array([np.diag(signs) for signs in ([1, -1, -1], [-1, 1, -1], [-1, -1, 1])])
    return torch.from_numpy(np.concatenate([turns.as_matrix(), locked.as_matrix(), exact]))


def assert_near(found, expected, tolerance=1e-5):
    np.testing.assert_allclose(found.detach().numpy(), np.asarray(expected), 0, tolerance)


def assert_finite_gradient(function, values):
    values = values.clone().requires_grad_()
    result = function(values)
    (gradient,) = torch.autograd.grad(result, values, torch.ones_like(result).cumsum(-1))
    assert result.isfinite().all() and gradient.isfinite().all()


@each_type
@each_representation
def test_both_ways_agree_with_the_rust_code(name, dtype):
    matrices = random_matrices(600).to(dtype).reshape(20, 30, 3, 3)
    encoded = from_matrix(matrices, name)
    assert encoded.dtype == dtype
    assert_near(encoded, rotfeat.rotation.convert(matrices, "matrix", name))
    raw = encoded + 0.2 * torch.randn(encoded.shape, generator=torch.manual_seed(0))
    decoded = to_matrix(raw, name)
    assert (decoded.dtype, decoded.shape) == (dtype, (20, 30, 3, 3))
    assert_near(decoded.flatten(-2), rotfeat.rotation.convert(raw, name, "matrix"))


def test_they_agree_with_scipy_and_roma():
    rotations, matrices = Rotation.random(500, rng=0), random_matrices(500)
    for name, expected in {
        "quat-xyzw": rotations.as_quat(canonical=True),
        "quat": rotations.as_quat(canonical=True, scalar_first=True),
        "rotvec": rotations.as_rotvec(),
        "euler": rotations.as_euler("ZYX"),
    }.items():
        assert_near(from_matrix(matrices, name), expected, 1e-12)
        assert_near(to_matrix(torch.from_numpy(expected), name), matrices, 1e-12)
    # Half of these are reflections.
    raw = torch.randn(500, 3, 3, dtype=torch.float64, generator=torch.manual_seed(0))
    assert_near(to_matrix(raw, "matrix"), roma.special_procrustes(raw), 1e-9)
    assert_near(to_matrix(raw.mT.flatten(1)[:, :6], "6d"), roma.special_gramschmidt(raw), 1e-9)
    others = Rotation.random(500, rng=1)
    assert_near(
        geodesic(matrices, random_matrices(500, 1)), (rotations.inv() * others).magnitude(), 1e-12
    )


@each_representation
def test_gradients_are_those_of_finite_differences(name):
    matrices = random_matrices(3)
    near = from_matrix(matrices, name) * 1.1 + 0.05
    raw = torch.cat([near, from_matrix(torch.eye(3).double()[None], name)])
    assert gradcheck(lambda x: to_matrix(x, name), raw.requires_grad_())
    wide, narrow = (jacobian(lambda x: to_matrix(x, name), x) for x in (raw, raw.float()))
    assert_near(narrow, wide)
    matrices = torch.cat([matrices, torch.eye(3)[None]]).requires_grad_()
    assert gradcheck(lambda m: from_matrix(m, name), matrices)


@each_type
@each_representation
def test_singular_places_round_trip_and_have_finite_gradients(name, dtype):
    matrices = hard_matrices().to(dtype)
    encoded = from_matrix(matrices, name)
    assert_near(to_matrix(encoded, name), matrices, 2e-6)
    zeros = torch.zeros(2, WIDTHS[name], dtype=dtype)
    assert_near(to_matrix(zeros, name), torch.eye(3).expand(2, 3, 3), 1e-6)
    odd = torch.cat([zeros, zeros + 1, zeros + 1e-20, zeros + 1e-11])
    assert_near(torch.linalg.det(to_matrix(odd, name)), 1)
    assert_finite_gradient(lambda x: to_matrix(x, name), torch.cat([encoded, odd]))
    assert_finite_gradient(lambda m: from_matrix(m, name), torch.cat([matrices, 0 * matrices]))
    assert_finite_gradient(lambda x: geodesic(to_matrix(x, name), matrices[:, None]), encoded)
    assert to_matrix(zeros + torch.nan, name).isnan().any(), "a model's NaN is not hidden"


@each_type
def test_the_geodesic_is_accurate_at_both_ends(dtype):
    angles = np.array([0, 1e-5, 1e-3, 1, np.pi - 1e-3, np.pi])
    turns = torch.from_numpy(Rotation.from_rotvec(angles[:, None] * [0.6, 0, 0.8]).as_matrix())
    starts = random_matrices(4)[:, None]
    assert_near(geodesic(starts.to(dtype), (starts @ turns).to(dtype)), [angles] * 4, 1e-6)
    assert gradcheck(geodesic, [random_matrices(3, seed).requires_grad_() for seed in (0, 1)])


@pytest.fixture(scope="module")
def data(tmp_path_factory, assets):
    folder = tmp_path_factory.mktemp("torch")
    rotfeat.extract(assets, folder, features=SETS, rotations=list(WIDTHS), fps=20, scope="dataset")
    return rotfeat.Dataset(folder)


def rates(features, pose):
    turning = [] if features == "gf" else [f"{features}_heading_rate"]
    return [f"{features}_root_vel", *turning, *pose]


def assert_as_restored(columns, data, clip=None, offsets=None):
    motion = rotfeat.from_features(columns, data, clip=clip)
    expected = motion.positions[:, [motion.names.index(name) for name in data.names]]
    found = positions({n: torch.from_numpy(rows) for n, rows in columns.items()}, data, offsets)
    assert found.shape == expected.shape
    assert_near(found, expected, 1e-4 * np.ptp(motion.positions[0, :, 1]))


@each_representation
@pytest.mark.parametrize("features", SETS)
def test_positions_are_those_of_from_features(data, features, name):
    suffix = name.replace("-", "_")
    pose = [f"{features}_root_rot_{suffix}", f"joint_rot_{suffix}"]
    heading = [] if features == "gf" else [f"{features}_heading"]
    random = np.random.default_rng(0)
    for names in (
        ["root_pos", *heading, *pose],
        rates(features, pose),
        ["root_height", *heading, *rates(features, pose)],
        ["root_pos", *rates(features, pose)],
    ):
        columns = {n: rows[7:] for n, rows in data.load("tumble", names).items()}
        noisy = {n: x + np.float32(0.05 * random.normal(size=x.shape)) for n, x in columns.items()}
        assert_as_restored(noisy, data)


@pytest.mark.parametrize("features", SETS)
def test_without_rotations_the_joints_positions_are_placed(data, assets, features):
    heading = [] if features == "gf" else [f"{features}_heading"]
    expected = rotfeat.read(assets / "tumble.bvh", fps=20).positions
    for names in (heading, rates(features, heading)):
        columns = data.load("tumble", ["root_pos", f"{features}_joint_pos", *names])
        assert_near(positions(columns, data), expected, 0.01)


@pytest.mark.parametrize(
    "file, options",
    [
        ("mocap/cmu/90_28.bvh", {"exclude_joints": "LowerBack,*Shoulder,Neck,*Thumb"}),
        ("mocap/dialects/snu_all_positions.bvh", {}),
        ("mocap/dialects/snu_one_joint.bvh", {}),
        ("cases/z_up.glb", {}),
        ("cases/bone_axes_rolled.bvh", {"exclude_joints": "*Spine*"}),
        ("formats/gltf/CesiumMan.glb", {"height": 1.7}),
    ],
)
def test_other_axes_sliding_joints_and_joints_left_out(scratch, mocap, file, options):
    rotfeat.extract(mocap.parent / file, fps=10, **options)
    data = rotfeat.Dataset("features")
    assert_as_restored(data.load(data.clips[0]), data)


def test_each_clip_of_a_batch_can_have_its_own_bones(scratch, assets):
    for name, scale in [("small", 1), ("tall", 1.3)]:
        rotfeat.read(assets / "walk.bvh", scale=scale, fps=10).write(f"clips/{name}.bvh")
    rotfeat.extract("clips")
    data = rotfeat.Dataset("features")
    clips = [data.load(clip) for clip in data.clips]
    batch = {name: torch.from_numpy(np.stack([clip[name] for clip in clips])) for name in clips[0]}
    with pytest.raises(rotfeat.Error, match="pass offsets=.*--retarget"):
        positions(batch, data)
    offsets = torch.from_numpy(np.stack([data.offsets_of(clip) for clip in data.clips]))
    expected = [rotfeat.read(f"clips/{clip.id}.bvh").positions for clip in data.clips]
    assert_near(positions(batch, data, offsets), expected, 0.01)
    with pytest.raises(rotfeat.Error, match="offsets has the shape"):
        positions(batch, data, offsets[:, 1:])


def test_positions_have_true_gradients_and_finite_ones_on_padded_frames(data):
    names = ["root_height", *rates("steady", ["steady_root_rot_6d", "joint_rot_6d"])]
    windows = rotfeat.Windows(data, names, 200, pad=True, raw=names)
    packed = torch.from_numpy(windows.pack(windows[0]))
    assert not packed[-1].any()

    def place(frames):
        return positions(windows.unpack(frames), data)

    assert_finite_gradient(place, packed)
    assert gradcheck(place, packed[10:13].double().requires_grad_(), fast_mode=True)
    with torch.autocast("cpu"):
        assert torch.equal(place(packed.expand(2, 3, -1, -1))[1, 2], place(packed))


@each_representation
def test_an_empty_batch_and_a_lone_rotation_keep_their_shapes(name):
    for leading in [(0,), (), (2, 0, 3)]:
        matrices = to_matrix(torch.ones(*leading, WIDTHS[name]), name)
        assert from_matrix(matrices, name).shape == (*leading, WIDTHS[name])
        assert geodesic(matrices, matrices).shape == leading


def test_nothing_leaves_its_device_or_depends_on_a_value(data):
    """The meta device has shapes but no numbers, and refuses to mix with the CPU."""
    for name, width in WIDTHS.items():
        matrices = to_matrix(torch.empty(5, width, device="meta"), name)
        assert from_matrix(matrices, name).is_meta and geodesic(matrices, matrices).is_meta
    windows = rotfeat.Windows(data, rates("dim", ["dim_root_rot_6d", "joint_rot_6d"]), 8)
    output = torch.empty(4, 8, windows.width, device="meta")
    found = positions(windows.denormalise(windows.unpack(output)), data)
    assert found.is_meta and found.shape == (4, 8, len(data.names), 3)


def test_mistakes_are_named(data):
    columns = data.load("walk", rates("dim", ["dim_root_rot_6d", "joint_rot_6d"]))
    for call, message in [
        (lambda: to_matrix(torch.zeros(5), "6d"), r"expected \(..., 6\)"),
        (lambda: to_matrix(torch.zeros(5), "7d"), "euler-sincos"),
        (lambda: geodesic(torch.zeros(4), torch.eye(3)), "expected matrices"),
        (
            lambda: positions(columns | {"joint_rot_6d": torch.zeros(9, 6)}, data),
            "joint_rot_6d has",
        ),
        (lambda: positions(columns | {"dim_root_vel": torch.zeros(9, 3)}, data), "leading axes"),
        # It has no `from_` or `features` to change, so no flag is named.
        (
            lambda: positions({"joint_rot_6d": columns["joint_rot_6d"]}, data),
            "^there is no column [^-]*$",
        ),
    ]:
        with pytest.raises(rotfeat.Error, match=message):
            call()


def test_only_rotfeat_torch_needs_pytorch(data):
    script = f"""
import sys, rotfeat
windows = rotfeat.Windows({data.path!r}, "root_pos", 4, pad=True, labels=[])
windows.denormalise(windows.unpack(windows.pack(windows[0])))
assert "torch" not in sys.modules
sys.modules["torch"] = None
rotfeat.torch
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "rotfeat.torch needs PyTorch" in done.stderr.splitlines()[-1]
