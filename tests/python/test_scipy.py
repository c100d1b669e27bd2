"""Rotations, resampling, directions and statistics against SciPy and NumPy."""

import re

import numpy as np
import pyarrow.parquet as pq
import pytest
from loader import load_clip, read_footer
from numpy.testing import assert_allclose
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation, Slerp


def source(path, skip):
    """The root's path, and each node's rotations, of a clip in ZYX order."""
    hierarchy, motion = path.read_text().split("Frame Time:")
    assert set(re.findall(r"(\w)rotation (\w)rotation (\w)rotation", hierarchy)) == {tuple("ZYX")}
    rows = np.loadtxt(motion.splitlines()[1:])[skip:]
    angles = rows[:, 3:].reshape(len(rows), -1, 3).swapaxes(0, 1)
    return rows[:, :3], [Rotation.from_euler("ZYX", node, degrees=True) for node in angles]


def extracted(rotfeat, path, *flags):
    rotfeat("extract", path, *flags)
    file = f"features/frames/{path.stem}.parquet"
    footer = read_footer(file)
    return load_clip(file), footer, *source(path, footer["skipped_frames"])


def test_representations(rotfeat, clips):
    names = "6d,6d-rows,matrix,quat,quat-xyzw,quat-hemisphere,rotvec,euler,euler-sincos"
    for path in clips:
        clip, _, _, nodes = extracted(rotfeat, path, f"--rotations={names}")
        for node, rotation in enumerate(nodes):
            found = {
                name: clip[f"joint_rot_{name}"][:, node - 1]
                if node
                else clip[f"gf_root_rot_{name}"]
                for name in names.replace("-", "_").split(",")
            }
            matrix, quat = rotation.as_matrix(), rotation.as_quat(canonical=True)
            steps = np.sign(np.sum(quat[1:] * quat[:-1], axis=1))
            continuous = quat * np.cumprod([1, *steps])[:, None]
            for name, expected in {
                "6d": matrix.swapaxes(1, 2)[:, :2],
                "6d_rows": matrix[:, :2],
                "matrix": matrix,
                "quat_xyzw": continuous,
                "quat": np.roll(continuous, 1, axis=1),
            }.items():
                assert_allclose(found[name], expected.reshape(len(quat), -1), atol=2e-6)
            # At a half turn either sign is right, and near gimbal lock the angles magnify rounding.
            signed = quat[:, 3] > 1e-5
            hemisphere = np.roll(quat, 1, axis=1)
            assert_allclose(found["quat_hemisphere"][signed], hemisphere[signed], atol=2e-6)
            assert_allclose(found["rotvec"][signed], rotation.as_rotvec()[signed], atol=3e-6)
            free = np.abs(matrix[:, 2, 0]) < 0.99
            angles = np.exp(1j * rotation[free].as_euler("ZYX"))
            assert_allclose(np.exp(1j * found["euler"][free]), angles, atol=1e-5)
            sin, cos = found["euler_sincos"][free].reshape(-1, 3, 2).transpose(2, 0, 1)
            assert_allclose(cos + 1j * sin, angles, atol=1e-5)


@pytest.mark.parametrize("fps", [25, 47.3, 200])
def test_resampling_is_slerp_and_rates_come_after_it(rotfeat, clips, fps):
    flags = f"--fps={fps}", "--rotations=quat-xyzw", "--with=links"
    clip, footer, path, nodes = extracted(rotfeat, clips[2], *flags)
    old = np.arange(len(path)) / footer["source_fps"]
    new = np.minimum(np.arange(int(old[-1] * fps + 1e-9) + 1) / fps, old[-1])
    path = np.stack([np.interp(new, old, axis) for axis in path.T], axis=1)
    assert_allclose(clip["root_pos"], path, atol=1e-4)
    assert_allclose(clip["gf_root_vel"][1:], np.diff(path, axis=0) * fps, atol=1e-3)

    def angular_velocity(rotation):
        return (rotation[1:] * rotation[:-1].inv()).as_rotvec() * fps

    world = [Slerp(old, nodes[0])(new)]
    assert_allclose(clip["gf_root_ang_vel"][1:], angular_velocity(world[0]), atol=1e-3)
    for joint, parent in enumerate(footer["parents"]):
        local = Slerp(old, nodes[joint + 1])(new)
        found = Rotation.from_quat(clip["joint_rot_quat_xyzw"][:, joint])
        assert (found * local.inv()).magnitude().max() < 1e-5
        world.append(world[parent + 1] * local)
        assert_allclose(clip["gf_link_ang_vel"][1:, joint], angular_velocity(world[-1]), atol=2e-3)


def test_the_searched_direction_is_the_nearest_facet_of_the_convex_hull(rotfeat, mocap):
    paths = sorted((mocap / "cmu").glob("*.bvh"))
    plan = rotfeat("choose-direction", *paths, "--skip-frames=1", "--direction=search")
    tracks = [source(path, 1)[1][0].inv().apply([0, 1, 0]) for path in paths]
    clips = {clip["clip"]: clip["search_deg"] for clip in plan["clips"]}
    found = [clips[path.stem] for path in paths] + [plan["groups"][0]["clearance_deg"]]
    for track, clearance in zip([*tracks, np.concatenate(tracks)], found, strict=True):
        facets = ConvexHull(np.concatenate([track, -track])).equations
        nearest = facets[facets[:, 3].argmax()]
        assert clearance == pytest.approx(np.degrees(np.arccos(-nearest[3])), abs=0.02)
    assert np.abs(np.cross(nearest[:3], plan["groups"][0]["direction"])).max() < 2e-4


def test_statistics_are_numpys_over_the_train_split(rotfeat, clips):
    rotfeat("extract", *clips, "--split=70,0,30", "--mirror", "--with=contacts", "--margin=40")
    index = pq.read_table("features/clips.parquet").to_pylist()
    assert {row["split"] for row in index} == {"train", "test"}
    train = [
        (r["group"], load_clip(f"features/{r['file']}")) for r in index if r["split"] == "train"
    ]
    stats = pq.read_table("features/stats.parquet").to_pylist()
    expected = {(group, name) for group, clip in train for name in list(clip)[3:]}
    assert {(row["group"], row["column"]) for row in stats} == expected
    for row in stats:
        values = np.concatenate([clip[row["column"]] for g, clip in train if g == row["group"]])
        values = values.reshape(len(values), -1).astype(np.float64)
        std = values.std(0)
        scale = np.where((std <= 1e-5 * np.abs(values).max()) | (std < 1e-7), 1, std)
        assert row["count"] == len(values)
        wanted = [values.mean(0), std, scale, values.min(0), values.max(0)]
        found = [row[name] for name in ("mean", "std", "scale", "min", "max")]
        assert_allclose(found, wanted, rtol=1e-9, atol=1e-11)
