"""`restore` on files as other libraries write them."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from loader import load_clip, read_footer
from scipy.spatial.transform import Rotation

LIKE = "--like=features/frames/tumble.parquet"
STORED = ["root_pos", "dim_heading", "dim_root_rot_6d", "joint_rot_6d"]


def flat(columns):
    return {name: rows.reshape(len(rows), -1).squeeze().tolist() for name, rows in columns.items()}


def large(columns):
    schema = [
        (n, pa.large_list(pa.float32()) if x.ndim > 1 else pa.float64()) for n, x in columns.items()
    ]
    return pa.table(flat(columns), pa.schema(schema))


WRITERS = {
    "pandas": lambda columns, path: pd.DataFrame(flat(columns)).to_parquet(path),
    "polars lists": lambda columns, path: pl.DataFrame(flat(columns)).write_parquet(path),
    "polars arrays": lambda columns, path: pl.DataFrame(columns).write_parquet(path),
    "large lists": lambda columns, path: pq.write_table(large(columns), path, compression="zstd"),
    "nested lists": lambda columns, path: pq.write_table(
        pa.table({name: rows.tolist() for name, rows in columns.items()}), path, row_group_size=50
    ),
}


@pytest.fixture
def tumble(rotfeat, assets):
    rotfeat("extract", assets / "tumble.bvh")
    return load_clip("features/frames/tumble.parquet")


@pytest.mark.parametrize("writer", WRITERS)
def test_any_writer_and_rotations_that_are_not_orthonormal(rotfeat, assets, tumble, writer):
    columns = {name: tumble[name] for name in STORED}
    six = columns["joint_rot_6d"]
    six[..., 3:] += 0.2 * six[..., :3]
    six *= 1.3
    WRITERS[writer](columns, "model.parquet")
    rotfeat("restore", "model.parquet", LIKE)
    rotfeat("compare", assets / "tumble.bvh", "restored/model.bvh", "--max-position=0.01")


def test_velocities_alone_start_above_the_origin(rotfeat, assets, tumble):
    names = ["dim_root_vel", "dim_heading_rate", "dim_joint_pos"]
    pq.write_table(pa.table(flat({name: tumble[name] for name in names})), "model.parquet")
    assert rotfeat("restore", "model.parquet", LIKE)["clips"][0]["from"] == "positions"
    rotfeat("compare", assets / "tumble.bvh", "restored/model.bvh", "--max-position=0.1")


def test_one_file_may_hold_several_clips_in_any_order(rotfeat, assets, tumble):
    rows = pd.DataFrame(flat({name: tumble[name] for name in ["frame", *STORED]}))
    both = pd.concat([rows.assign(clip="a"), rows.assign(clip="set/b")])
    both.astype({"clip": "category"}).sample(frac=1, random_state=0).to_parquet("model.parquet")
    assert rotfeat("restore", "model.parquet", LIKE)["written"] == 2
    rotfeat("compare", assets / "tumble.bvh", "restored/set/b.bvh", "--max-position=0.01")


@pytest.mark.parametrize(
    ("name", "row", "value", "cause"),
    [
        ("dim_heading", 7, float("nan"), "not a finite number"),
        ("root_pos", 9, None, "null"),
        ("joint_rot_6d", 200, [1.0] * 107, "the width is 107"),
        ("dim_root_rot_6d", 3, [0.0] * 6, "not a valid rotation"),
    ],
)
def test_a_bad_value_is_named_by_column_and_row(rotfeat, tumble, name, row, value, cause):
    columns = flat({name: tumble[name] for name in STORED})
    columns[name][row] = value
    pq.write_table(pa.table(columns), "model.parquet")
    error = rotfeat("restore", "model.parquet", LIKE, code=1)
    assert f"model.parquet: column {name}, row {row}: " in error and cause in error
    assert not Path("restored").exists()


def test_a_missing_column_footer_or_later_format_is_named(rotfeat, tumble):
    table = pq.read_table("features/frames/tumble.parquet", columns=STORED)
    pq.write_table(table.drop_columns("joint_rot_6d"), "few.parquet")
    assert "no column joint_rot_6d" in rotfeat("restore", "few.parquet", code=1)
    pq.write_table(table.replace_schema_metadata(), "bare.parquet")
    assert "pass --like" in rotfeat("restore", "bare.parquet", code=1)
    later = read_footer("features/frames/tumble.parquet") | {"format": 2}
    pq.write_table(table.replace_schema_metadata({"rotfeat": json.dumps(later)}), "new.parquet")
    assert "format 2" in rotfeat("restore", "new.parquet", code=1)


@pytest.mark.parametrize("clip", ["../escaped", "a/../../escaped", "..\\escaped", "{here}/escaped"])
def test_a_clip_id_cannot_leave_the_output_folder(rotfeat, tumble, clip):
    columns = flat({name: tumble[name] for name in STORED})
    ids = [clip.format(here=Path.cwd())] * len(tumble["frame"])
    pq.write_table(pa.table(columns | {"clip": ids}), "model.parquet")
    assert "outside the output folder" in rotfeat("restore", "model.parquet", LIKE, code=1)
    assert not list(Path().rglob("*.bvh"))


def largest_steps_deg(file):
    """For each frame and joint."""
    quats = load_clip(file, ["joint_rot_quat"])["joint_rot_quat"]
    rotations = [Rotation.from_quat(joint, scalar_first=True) for joint in quats.swapaxes(0, 1)]
    return np.degrees([(r[1:] * r[:-1].inv()).magnitude() for r in rotations]).T


@pytest.mark.parametrize("end_sites", [[], ["dim_end_pos"]])
def test_noisy_positions_give_a_steady_solution(rotfeat, clips, end_sites):
    rotfeat("extract", *clips, "--with=end-sites")
    random = np.random.default_rng(0)
    for path in clips:
        file = f"features/frames/{path.stem}.parquet"
        exact = rotfeat("restore", file, "--from=positions", "-o", "exact")["clips"][0]
        size, clip = exact["residual"]["body_size"], load_clip(file)
        noisy = {name: clip[name] for name in ("root_pos", "dim_heading")}
        for name in ["dim_joint_pos", *end_sites]:
            noisy[name] = clip[name] + random.normal(0, 0.01 * size, clip[name].shape)
        pq.write_table(pa.table(flat(noisy)), "noisy.parquet")
        rotfeat("restore", "noisy.parquet", f"--like={file}")
        errors = rotfeat("compare", path, "restored/noisy.bvh")["clips"][0]["position"]
        # The noise alone moves a joint by 1.6% of the size on average.
        assert errors["mean"] < 0.016 * size and errors["max"] < 0.08 * size, path
        rotfeat("extract", "restored/noisy.bvh", "-o", "again", "--skip-frames=0")
        # A flip is a step far larger than the one that the source takes there.
        excess = largest_steps_deg("again/frames/noisy.parquet") - largest_steps_deg(file)
        assert excess.max() < 45, path


def restored_rows(path):
    return np.loadtxt(Path(path).read_text().split("Frame Time:")[1].splitlines()[1:])


def test_a_merged_file_is_restored_on_each_performers_bones(rotfeat, assets):
    Path("clips").mkdir()
    walk = (assets / "walk.bvh").read_text()
    Path("clips/a.bvh").write_text(walk)
    head, tail = walk.split("JOINT LeftLeg")
    offset = next(line for line in tail.splitlines() if "OFFSET" in line)
    tail = tail.replace(offset, "OFFSET 0 -50 0", 1)
    Path("clips/b.bvh").write_text(f"{head}JOINT LeftLeg{tail}")
    rotfeat("extract", "clips")
    tables = [pq.read_table(f"features/frames/{name}.parquet") for name in "ab"]
    pq.write_table(pa.concat_tables(tables), "merged.parquet")

    clips = rotfeat("restore", "merged.parquet")["clips"]
    assert [[w["code"] for w in clip["warnings"]] for clip in clips] == [[], ["borrowed-footer"]]
    rotfeat("restore", "merged.parquet", "--like=features")
    rotfeat("compare", "clips", "restored", "--max-position=0.01")

    pq.write_table(tables[0].drop_columns("clip"), "sample.parquet")
    assert "has no clip sample" in rotfeat("restore", "sample.parquet", "--like=features", code=1)


def test_a_predicted_height_stops_the_drift(rotfeat, assets):
    rotfeat("extract", assets / "tumble.bvh")
    truth = load_clip(Path("features/frames/tumble.parquet"))
    names = ["root_height", "dim_heading_rate", "dim_root_rot_6d", "joint_rot_6d", "dim_joint_vel"]
    columns = {name: truth[name] for name in names}
    columns["dim_root_vel"] = truth["dim_root_vel"] + [0, 20, 0]
    WRITERS["pandas"](columns, "drifting.parquet")
    [clip] = rotfeat("restore", "drifting.parquet", LIKE)["clips"]
    assert clip["unused_columns"] == ["dim_joint_vel"]
    heights = restored_rows("restored/drifting.bvh")[:, 1]
    np.testing.assert_allclose(heights, truth["root_height"], atol=1e-3)


@pytest.mark.parametrize(
    ("frame_type", "id_type"),
    [
        (pa.int16(), pa.dictionary(pa.int8(), pa.string())),
        (pa.uint8(), pa.large_string()),
        (pa.int8(), pa.string_view()),
    ],
)
def test_other_types_and_permuted_tensors_restore_alike(rotfeat, assets, frame_type, id_type):
    rotfeat("extract", assets / "tumble.bvh")
    rotfeat("restore", "features", "-o", "expected")
    truth = load_clip(Path("features/frames/tumble.parquet"))
    table = pa.table(flat({name: truth[name][:100] for name in STORED[:-1]}))
    stored = np.ascontiguousarray(truth["joint_rot_6d"][:100].transpose(0, 2, 1))
    tensor = pa.fixed_shape_tensor(pa.float32(), stored.shape[1:], permutation=[1, 0])
    values = pa.FixedSizeListArray.from_arrays(stored.ravel(), stored[0].size)
    table = table.append_column("joint_rot_6d", pa.ExtensionArray.from_storage(tensor, values))
    table = table.append_column("frame", pa.array(range(100), frame_type))
    pq.write_table(table.append_column("clip", pa.array(["x"] * 100, id_type)), "p.parquet")
    rotfeat("restore", "p.parquet", LIKE)
    expected = restored_rows("expected/tumble.bvh")[:100]
    np.testing.assert_allclose(restored_rows("restored/x.bvh"), expected, atol=1e-3)


def test_bones_in_position_channels_keep_their_lengths_without_joint_offset(rotfeat):
    joint = "{\nOFFSET 0 0 0\nCHANNELS 6 Xposition Yposition Zposition"
    joint += " Zrotation Xrotation Yrotation\n"
    rows = "".join(f"{t} 9 0 0 0 0 0 -4 0 {t} 0 0\n" for t in range(9))
    motion = f"MOTION\nFrames: 9\nFrame Time: 0.1\n{rows}"
    Path("bone.bvh").write_text(f"HIERARCHY\nROOT a\n{joint}JOINT b\n{joint}}}\n}}\n{motion}")
    rotfeat("extract", "bone.bvh")
    pq.write_table(pq.read_table("features/frames/bone.parquet", columns=STORED), "p.parquet")
    rotfeat("restore", "p.parquet", "--like=features")
    np.testing.assert_allclose(restored_rows("restored/p.bvh")[:, 6:9], [[0, -4, 0]] * 9)
