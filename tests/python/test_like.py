"""One motion's features, for a model that was trained on a dataset."""

import warnings
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
import pytest

import rotfeat

EDITS = {"retarget": "humanoid", "fps": 30, "ground": True}


def codes_of(call):
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        result = call()
    return result, [warning.message.code for warning in seen]


def assert_as_stored(columns, file, tolerance=1e-5):
    stored = pq.read_table(file).drop_columns("clip").to_pydict()
    assert list(columns) == list(stored)
    for name in ("dim_joint_pos", "joint_rot_6d", "root_pos"):
        np.testing.assert_allclose(
            columns[name].reshape(len(stored[name]), -1), stored[name], atol=tolerance
        )


def test_like_gives_the_datasets_columns_whatever_was_done_before(scratch, assets):
    rotfeat.extract(assets, features=["dim"], rotations=["6d"], skip_frames=3, mirror=True, **EDITS)
    path = assets / "cartwheel.bvh"
    for clip, motion in [
        ("cartwheel", rotfeat.read(path)),
        ("cartwheel", rotfeat.read(path, **EDITS)),
        ("cartwheel", rotfeat.read(path).resample(100).retarget()),
        ("cartwheel.mirror", rotfeat.read(path).mirror()),
    ]:
        columns, codes = codes_of(lambda motion=motion: motion.features(like="features"))
        assert codes == []
        assert_as_stored(columns, f"features/frames/{clip}.parquet")


def test_no_edit_is_made_twice_on_a_motion_that_cannot_be_read_again(scratch, assets):
    Path("walk.bvh").write_bytes((assets / "walk.bvh").read_bytes())
    rotfeat.extract("walk.bvh", scale=0.01, fps=30)
    scaled = rotfeat.read("walk.bvh", scale=0.01)
    Path("walk.bvh").unlink()
    predicted = rotfeat.from_features(scaled.features(like="features"), "features")
    for motion in (scaled, predicted):
        columns, codes = codes_of(lambda motion=motion: motion.features(like="features"))
        assert codes == []
        assert_as_stored(columns, "features/frames/walk.parquet")


@pytest.mark.parametrize("missing", [None, *EDITS])
def test_a_datasets_direction_alone_warns_of_an_edit_that_is_missing(scratch, assets, missing):
    rotfeat.extract(assets / "walk.bvh", **EDITS)
    edits = {name: value for name, value in EDITS.items() if name != missing}
    motion = rotfeat.read(assets / "walk.bvh", **edits)
    _, codes = codes_of(lambda: motion.features("features", rotations=["euler"]))
    assert codes == ([] if missing is None else ["options-differ"])


def test_an_option_beside_like_wins_with_a_warning(scratch, assets):
    rotfeat.extract(assets / "walk.bvh", fps=30)
    motion = rotfeat.read(assets / "walk.bvh")
    columns, codes = codes_of(lambda: motion.features(like="features", fps=20))
    assert (len(columns["frame"]), codes) == (80, ["options-differ"])
