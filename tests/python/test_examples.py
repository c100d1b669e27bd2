"""The manual's examples, on real output."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import torch
from decode import matrix_from_5d, matrix_from_6d
from loader import Windows, load_clip
from query import fastest_turns
from torch.utils.data import DataLoader

DOCS = Path(__file__).resolve().parents[2] / "docs"


def run_example(name, *arguments):
    command = [sys.executable, DOCS / "examples" / name, *arguments]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def test_windows_are_normalised_never_cross_clips_and_feed_a_data_loader(rotfeat, clips):
    report = rotfeat("extract", *clips, "--scope=dataset")
    columns = ["dim_joint_pos", "root_height"]
    windows = Windows("features", columns, length=32, stride=8)
    assert len(windows) == sum((clip["frames"] - 32) // 8 + 1 for clip in report["clips"])
    batch = next(iter(DataLoader(windows, batch_size=len(windows))))
    assert batch["dim_joint_pos"].dtype == torch.float32
    assert batch["root_height"].shape == (len(windows), 32)

    heights = np.concatenate([clip["root_height"] for clip in windows.clips])
    assert (heights.mean(), heights.std()) == pytest.approx((0, 1), abs=1e-4)
    last = load_clip(f"features/{report['clips'][-1]['file']}")["dim_joint_pos"]
    start = (len(last) - 32) // 8 * 8
    found = windows.denormalise({"dim_joint_pos": batch["dim_joint_pos"].numpy()})
    np.testing.assert_allclose(found["dim_joint_pos"][-1], last[start : start + 32], atol=1e-4)
    assert "windows of" in run_example("loader.py", "features")


def test_windows_do_not_mix_groups(rotfeat, assets):
    rotfeat("extract", assets / "backflip.bvh", assets / "cartwheel.bvh", "--margin=60")
    with pytest.raises(ValueError, match="group="):
        Windows("features", ["dim_joint_pos"], 8)
    assert [f.stem for f in Windows("features", ["root_pos"], 8, group=1).files] == ["cartwheel"]


def test_decoders_give_the_matrix_column(rotfeat, clips):
    file = (
        "features/" + rotfeat("extract", clips[2], "--rotations=matrix,6d,5d")["clips"][0]["file"]
    )
    clip = load_clip(file)
    expected = clip["joint_rot_matrix"].reshape(len(clip["frame"]), -1, 3, 3)
    np.testing.assert_allclose(matrix_from_6d(clip["joint_rot_6d"]), expected, atol=1e-5)
    np.testing.assert_allclose(matrix_from_5d(clip["joint_rot_5d"]), expected, atol=1e-5)
    assert "matrices" in run_example("decode.py", clips[2])


def test_the_query_finds_the_flips(rotfeat, assets):
    rotfeat("extract", assets)
    rows = fastest_turns("features").fetchall()
    assert {clip for clip, _, _, dif, dim in rows if dif > 10 * dim} == {"backflip", "tumble"}
    assert "cartwheel" in run_example("query.py", "features")


def test_dask_shards_give_the_bytes_of_one_run(rotfeat, assets):
    assert "4 unchanged" in run_example("dask_shards.py", assets, "sharded", "--shards=3")
    rotfeat("extract", assets, "-o", "whole")

    def contents(folder):
        return {f.relative_to(folder): f.read_bytes() for f in Path(folder).rglob("*.*")}

    assert contents("sharded") == contents("whole") != {}


def test_predictions_become_a_clip_near_their_source(rotfeat, assets):
    rotfeat("extract", assets / "walk.bvh")
    run_example("predictions_to_bvh.py", assets / "walk.bvh", "features", "out/predicted.bvh")
    errors = rotfeat("compare", assets / "walk.bvh", "out/predicted.bvh", "--features=dim")
    assert 0 < errors["clips"][0]["position"]["mean"] < 1
