"""`rotfeat.Windows`, against the loader that reads through pyarrow."""

import pickle
from collections import Counter
from functools import partial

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


@pytest.mark.filterwarnings("error::rotfeat.RotfeatWarning")
def test_a_length_that_no_clip_reaches_is_warned_of(scratch, assets):
    rotfeat.extract(assets / "walk.bvh", quiet=True)
    with pytest.warns(rotfeat.RotfeatWarning, match="has 240 frames.*pad=True") as caught:
        assert len(rotfeat.Windows("features", COLUMNS, 241)) == 0
    assert (caught[0].message.code, caught[0].filename) == ("clip-lengths", __file__)
    assert len(rotfeat.Windows("features", COLUMNS, 240)) == 1
    assert len(rotfeat.Windows("features", COLUMNS, 241, pad=True)) == 1
    assert len(rotfeat.Windows("features", COLUMNS, 241, split="val")) == 0


def test_a_damaged_file_is_refused(scratch, assets):
    rotfeat.extract(assets)
    file = scratch / "features/frames/walk.parquet"
    damaged = bytearray(file.read_bytes())
    damaged[9000] ^= 0x40
    file.write_bytes(damaged)
    with pytest.raises(rotfeat.Error, match="walk.parquet: the file is damaged"):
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


@pytest.mark.parametrize("length, stride", [(160, 1), (64, 64), (50, 30), (75, 75), (40, 999)])
def test_padding_puts_every_frame_in_a_window(scratch, assets, length, stride):
    rotfeat.extract(assets)
    data = rotfeat.Dataset("features")
    windows = rotfeat.Windows(data, COLUMNS, length, stride=stride, pad=True, labels=[])
    clips = {clip.id: windows.normalise(data.load(clip)) for clip in data.clips}
    seen = {clip.id: set() for clip in data.clips}
    for item in windows:
        clip, start, mask = item["clip"], item["start"], item["mask"]
        assert (mask.dtype, mask.shape) == (bool, (length,))
        frames = set(start + np.flatnonzero(mask))
        assert frames - seen[clip], "no window only repeats another"
        seen[clip] |= frames
        for name in COLUMNS:
            np.testing.assert_array_equal(item[name][mask], clips[clip][name][start:][:length])
            assert not item[name][~mask].any()
    assert seen == {clip.id: set(range(clip.frames)) for clip in data.clips}


def test_where_raw_and_min_scale(scratch, assets):
    rotfeat.extract(assets, with_=["contacts", "quality"])
    data, columns = rotfeat.Dataset("features"), ["contacts", "joint_rot_6d"]
    plain = rotfeat.Windows(data, columns, 8)
    windows = rotfeat.Windows(
        data, columns, 8, where=lambda c: c.quality["floating"] < 1, raw=["contacts"], min_scale=0.2
    )
    windows = pickle.loads(pickle.dumps(windows))
    assert [clip.id for clip in windows.clips] == ["cartwheel", "walk"]
    assert len(windows) == 168 + 240 - 2 * 7 and set(windows[-1]) == set(columns)
    walk, item = data.load("walk"), windows[-1]
    np.testing.assert_array_equal(item["contacts"], walk["contacts"][-8:])
    np.testing.assert_array_equal(windows.denormalise(item)["contacts"], item["contacts"])
    mean, scale = plain.mean["joint_rot_6d"], plain.scale["joint_rot_6d"]
    assert scale.min() < 0.2 < scale.max()
    expected = (walk["joint_rot_6d"][-8:] - mean) / np.maximum(scale, 0.2)
    np.testing.assert_array_equal(item["joint_rot_6d"], expected)
    assert len(rotfeat.Windows(data, columns, 8, where=lambda clip: False)) == 0


@pytest.fixture
def captioned(scratch, assets):
    rows = "".join(f"walk,caption {n},writer {n}\n" for n in range(3))
    (scratch / "labels.csv").write_text(f"clip,caption,writer\n{rows}backflip,flips,\n")
    rotfeat.extract(assets, labels="labels.csv")
    return partial(rotfeat.Windows, "features", COLUMNS, labels=["caption", "writer"], pad=True)


def test_labels_are_drawn_evenly_by_the_row_and_by_seed_and_epoch_alone(captioned):
    def draws(windows, epoch):
        windows.set_epoch(epoch)
        return [(item["clip"], item["caption"], item["writer"]) for item in windows]

    windows = captioned(1)
    counts = Counter(first := draws(windows, 0))
    assert (counts["backflip", "flips", ""], counts["tumble", "", ""]) == (150, 282)
    assert all(55 < counts["walk", f"caption {n}", f"writer {n}"] < 105 for n in range(3))
    assert len(counts) == 6
    for other in (draws(captioned(1, seed=1), 0), draws(windows, 1)):
        assert 120 < sum(a != b for a, b in zip(first, other, strict=True)) < 200
    duplicate = pickle.loads(pickle.dumps(windows))
    assert draws(windows, 0) == first
    assert [item["caption"] for item in duplicate] == [caption for _, caption, _ in other]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_persistent_workers_collate_labels_and_follow_the_epoch(captioned, start):
    windows = captioned(20, stride=20, where=lambda clip: clip.id != "tumble")
    options = {"multiprocessing_context": start, "persistent_workers": True, "timeout": 120}
    batches, epochs = DataLoader(windows, len(windows), num_workers=1, **options), []
    for epoch in range(2):
        windows.set_epoch(epoch)
        (batch,) = batches
        for name in ("caption", "clip", "start"):
            assert list(batch[name]) == [item[name] for item in windows]
        assert (batch["mask"].dtype, batch["mask"].sum()) == (torch.bool, 150 + 168 + 240)
        epochs.append(batch["caption"])
    assert epochs[0] != epochs[1]


def test_items_and_batches_are_packed_and_normalised_and_back(captioned):
    windows = captioned(200)
    item, batch = windows[0], next(iter(DataLoader(windows, 3)))
    assert windows.width == 18 * 6 + 1 + 3
    expected = np.concatenate([item[name].reshape(200, -1) for name in COLUMNS], 1)
    np.testing.assert_array_equal(windows.pack(item), expected, strict=True)
    assert torch.equal(windows.pack(batch)[0], torch.from_numpy(expected))
    for given in (item, batch):
        unpacked = windows.unpack(windows.pack(given))
        again = windows.normalise(windows.denormalise(given))
        assert list(again) == list(given)
        for name in COLUMNS:
            assert type(unpacked[name]) is type(again[name]) is type(given[name])
            np.testing.assert_array_equal(unpacked[name], given[name], strict=True)
            np.testing.assert_allclose(again[name], given[name], atol=1e-3)
        assert all(again[name] is given[name] for name in ("mask", "clip", "start", "caption"))
    motion = rotfeat.from_features(
        windows.dataset.load("backflip") | {"mask": np.arange(150) < 99, "caption": "flips"},
        windows.dataset,
    )
    assert len(motion) == 99


@pytest.mark.parametrize("size", [1, 3])
@pytest.mark.parametrize("options", [{}, {"pad": True}, {"labels": "caption"}])
def test_from_features_says_that_it_takes_no_batch(captioned, size, options):
    columns = ["root_pos", "gf_root_rot_6d", "joint_rot_6d"]
    windows = rotfeat.Windows(captioned(8).dataset, columns, 8, **options)
    batch = windows.denormalise(next(iter(DataLoader(windows, size))))
    with pytest.raises(rotfeat.Error, match=rf"\({size}, 8.*looks like a batch"):
        rotfeat.from_features(batch, windows.dataset)
    item = {name: rows[0] for name, rows in batch.items()}
    assert len(rotfeat.from_features(item, windows.dataset)) == 8


def test_mistakes_in_the_new_options_are_named(captioned):
    windows = captioned(8)
    for call, message in [
        (lambda: captioned(8, labels=["captoin"]), "did you mean `caption`"),
        (lambda: captioned(8, raw=["contacts"]), "raw has `contacts`"),
        (lambda: captioned(8, min_scale=-1), "min_scale"),
        (lambda: captioned(8, where="walk"), "expected a function"),
        (lambda: windows.unpack(np.zeros((8, 5))), r"expected \(..., 112\)"),
        (lambda: windows.pack(windows[0] | {"root_height": np.zeros(3)}), "leading axes"),
        (lambda: windows.pack(windows[0] | {"dim_root_vel": np.zeros(8)}), "dim_root_vel has"),
    ]:
        with pytest.raises(rotfeat.Error, match=message):
            call()


def test_a_pickle_of_the_second_release_opens(scratch, assets):
    rotfeat.extract(assets)
    windows = rotfeat.Windows("features", COLUMNS, 8, stride=3)
    # As 0.2.0 laid it out.
    arguments = str(scratch / "features"), COLUMNS, (8, 3), "train", None, None
    state = {name: getattr(windows, name) for name in ("columns", "length", "mean", "scale")}
    saved = pickle.dumps(state | {"_open": partial(rotfeat._windows._open, *arguments)})
    old = rotfeat.Windows.__new__(rotfeat.Windows)
    old.__setstate__(pickle.loads(saved))
    assert len(old) == len(windows)
    np.testing.assert_array_equal(old.pack(old[-1]), windows.pack(windows[-1]))
    rotfeat.extract(assets, scale=2)
    with pytest.raises(rotfeat.Error, match="has changed"):
        old.__setstate__(pickle.loads(saved))
