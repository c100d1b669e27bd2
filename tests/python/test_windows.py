"""`rotfeat.Windows`, against the loader that reads through pyarrow."""

import pickle

import loader
import numpy as np
import pytest
import torch
from torch.utils.data import DataLoader

import rotfeat

COLUMNS = ["joint_rot_6d", "root_height", "dim_root_vel"]


def assert_alike(dataset, columns, length=20, **options):
    ours, theirs = (
        kind(dataset, columns, length, **options) for kind in (rotfeat.Windows, loader.Windows)
    )
    assert len(ours) == len(theirs) > 0
    for index, window in enumerate(ours):
        for name in columns:
            np.testing.assert_array_equal(window[name], theirs[index][name], strict=True)


@pytest.mark.parametrize("compress", ["none", "zstd"])
def test_every_window_is_the_loaders(scratch, clips, compress):
    rotfeat.extract(clips, compress=compress, scope="dataset", split=[65, 0, 35])
    assert_alike("features", COLUMNS, stride=7)
    assert_alike("features", COLUMNS, stride=3, split="test")


def test_a_dataset_of_the_first_release_opens(assets):
    dataset = assets.parent / "tests/fixtures/format-1/dataset"
    assert_alike(dataset, ["root_pos"], 2, group=0)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_a_data_loaders_workers_give_the_same(scratch, assets, start):
    rotfeat.extract(assets)
    windows = pickle.loads(pickle.dumps(rotfeat.Windows("features", COLUMNS, 64, stride=50)))
    batches = DataLoader(
        windows,
        4,
        num_workers=2,
        multiprocessing_context=start,
        worker_init_fn=use_threads,
        timeout=120,
    )
    found = torch.cat([batch["joint_rot_6d"] for batch in batches]).numpy()
    np.testing.assert_array_equal(found, [window["joint_rot_6d"] for window in windows])
    first = windows.denormalise(windows[0])["root_height"]
    np.testing.assert_allclose(
        first, rotfeat.read(assets / "backflip.bvh").positions[:64, 0, 1], atol=1e-4
    )


def use_threads(worker):
    """A forked child has none of its parent's."""
    rotfeat.rotation.convert(np.ones((50_000, 4)), "quat", "6d")


def test_mistakes_are_named_and_a_changed_file_is_not_misread(scratch, assets):
    rotfeat.extract([assets / "backflip.bvh", assets / "cartwheel.bvh"], margin=60)
    for columns, options, message in [
        (COLUMNS, {}, "group=1"),
        (["root_hight"], {"group": 0}, "did you mean `root_height`"),
        (COLUMNS, {"split": "dev"}, "val"),
    ]:
        with pytest.raises(rotfeat.Error, match=message):
            rotfeat.Windows("features", columns, 8, **options)
    windows = rotfeat.Windows("features", COLUMNS, 8, group=0)
    rotfeat.extract(assets / "backflip.bvh", fps=30)
    with pytest.raises(rotfeat.Error, match="has changed"):
        windows[0]


def test_a_damaged_file_is_refused(scratch, assets):
    rotfeat.extract(assets)
    file = scratch / "features/frames/walk.parquet"
    damaged = bytearray(file.read_bytes())
    damaged[9000] ^= 0x40
    file.write_bytes(damaged)
    with pytest.raises(rotfeat.Error, match="walk.parquet: it is damaged"):
        rotfeat.Windows("features", ["root_height"], 16)


@pytest.mark.parametrize("change", [{"split": (50, 50, 0)}, {"scale": 2}])
def test_a_copy_refuses_a_dataset_that_has_changed_since(scratch, assets, change):
    rotfeat.extract(assets)
    saved = pickle.dumps(rotfeat.Windows("features", ["root_height"], 16))
    rotfeat.extract(assets, force=True)
    assert len(pickle.loads(saved)) == 840 - 4 * 15
    rotfeat.extract(assets, **change)
    with pytest.raises(rotfeat.Error, match="has changed"):
        pickle.loads(saved)
