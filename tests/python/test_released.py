"""A program that uses every public item of version 0.2.0, by its released name and signature.

Lines may be added here for later releases, but none may change.
"""

import pickle
import shutil
import warnings
from pathlib import Path

import numpy as np
import pytest

import rotfeat

RELEASED = Path(__file__).resolve().parents[1] / "fixtures" / "0.2.0"


def test_the_commands(scratch, assets):
    walk = assets / "walk.bvh"
    assert rotfeat.extract([walk], "a", features=["gf"], with_=["contacts"])["written"] == 1
    assert rotfeat.extract(paths=walk, output="b", rotations="quat", jobs=1)["written"] == 1
    assert rotfeat.convert(walk, "c", to="glb")["written"] == 1
    assert rotfeat.restore("a", "d", from_="positions")["clips"][0]["clip"] == "walk"
    rotfeat.report(walk, "e.html")
    assert Path("e.html").is_file()
    assert rotfeat.inspect(paths=walk)["clips"][0]["frames"] == 240
    assert rotfeat.choose_direction(paths=assets)["groups"]
    assert rotfeat.compare(a=walk, b="c/walk.glb")["errors"] == []
    with pytest.raises(rotfeat.Error) as raised:
        rotfeat.extract([walk, "missing.bvh"], "f")
    assert raised.value.result["failed"] == 1
    assert issubclass(rotfeat.RotfeatWarning, UserWarning) and rotfeat.__version__


def test_motions_and_rotations(scratch, assets):
    motion = rotfeat.read(path=assets / "walk.bvh", take=None, skip_frames=0)
    joints = len(motion.names)
    assert isinstance(motion, rotfeat.Motion) and (len(motion), motion.fps) == (240, 60)
    assert motion.positions.shape == (240, joints, 3) and motion.parents[0] == -1
    assert "hips" in motion.roles and "240" in repr(motion)
    assert motion.rotations().shape == (240, joints, 6)
    assert len(motion.mirror().resample(fps=30).retarget(target="humanoid")) == 120
    motion.write(path="walk.glb", force=True)

    rotfeat.extract(assets / "walk.bvh")
    columns = motion.features(direction="features")
    back = rotfeat.from_features(columns=columns, like="features", clip="walk")
    np.testing.assert_allclose(back.positions, motion.positions, atol=1e-3)

    turns = rotfeat.rotation.convert(array=np.zeros((2, 2, 3)), source="rotvec", target="quat")
    made = rotfeat.from_arrays(
        names=["a", "b"],
        parents=[-1, 0],
        offsets=[[0, 0, 0], [0, 1, 0]],
        rotations=turns,
        root_pos=np.zeros((2, 3)),
        fps=30,
        representation="quat",
        up="y",
    )
    np.testing.assert_allclose(made.positions[:, 1], [[0, 1, 0]] * 2)
    apart = rotfeat.rotation.distance(
        a=[0, 0, 0], b=[0, 1, 0], representation="rotvec", metric="phi6"
    )
    assert apart == pytest.approx(1)


def test_windows_of_a_dataset_that_it_wrote(scratch):
    shutil.copytree(RELEASED / "dataset", "old")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        windows = rotfeat.Windows("old", ["root_pos"], 4, "train", 2, skeleton=None, group=None)
    window = pickle.loads(pickle.dumps(windows))[len(windows) - 1]
    assert window["root_pos"].shape == (4, 3)
    again = windows.normalise(columns=windows.denormalise(columns=window))
    np.testing.assert_allclose(again["root_pos"], window["root_pos"], atol=1e-5)
