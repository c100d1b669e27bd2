"""`rotfeat.Dataset`, against pyarrow and the clips that it was made from."""

import pickle

import loader
import numpy as np
import pyarrow.parquet as pq
import pytest

import rotfeat


@pytest.mark.parametrize("compress", ["none", "zstd"])
def test_clips_columns_and_skeleton_are_those_of_the_files(scratch, assets, compress):
    options = {"skip_frames": 4, "fps": 25, "with_": "contacts"}
    rotfeat.extract(assets, mirror=True, split=(65, 0, 35), compress=compress, **options)
    data = pickle.loads(pickle.dumps(rotfeat.Dataset("features")))
    index = pq.read_table("features/clips.parquet").to_pylist()
    assert [(c.id, c.frames, c.split, c.mirrored) for c in data.clips] == [
        (row["clip"], row["frames"], row["split"], row["mirrored"]) for row in index
    ]
    for clip in data.clips:
        found, expected = data.load(clip), loader.load_clip(f"features/frames/{clip.id}.parquet")
        assert set(found) == set(expected) - {"clip"}
        for name, rows in found.items():
            np.testing.assert_array_equal(rows, expected[name], strict=True)
    assert list(data.load("walk", ["time", "root_pos"])) == ["time", "root_pos"]

    walk = rotfeat.read(assets / "walk.bvh", skip_frames=4, fps=25)
    assert (data.names, data.parents, data.fps) == (walk.names, walk.parents, 25)
    assert data.feet == ["LeftFoot", "LeftToe", "RightFoot", "RightToe"]
    np.testing.assert_array_equal(data.offsets, walk.offsets)
    np.testing.assert_allclose(data.motion("walk").positions, walk.positions, atol=1e-3)
    mirrored = data.motion("walk.mirror").positions
    np.testing.assert_allclose(mirrored, walk.mirror().positions, atol=1e-3)


def test_a_dataset_of_the_first_release_has_no_labels_and_no_quality(assets):
    folder = assets.parent / "tests/fixtures/format-1/dataset"
    data = rotfeat.Dataset(folder)
    assert [(c.id, c.labels, c.quality) for c in data.clips] == [
        ("backflip", {}, {}),
        ("tumble", {}, {}),
    ]
    with pytest.raises(KeyError, match="--with quality"):
        data.clips[0].quality["jerk"]
    path = loader.load_clip(folder / "frames/tumble.parquet")["root_pos"]
    positions = data.motion("tumble").positions
    np.testing.assert_allclose(positions[:, 0], path, atol=1e-4)
    np.testing.assert_allclose(
        rotfeat.torch.positions(data.load("tumble"), data), positions, atol=0.01
    )


def test_clips_have_their_labels_and_their_quality(scratch, assets):
    (scratch / "labels.csv").write_text(
        "clip,caption,actor\nwalk,turns left,ann\nwalk,strolls,ann\nbackflip,,bo\n"
    )
    rotfeat.extract(assets, labels="labels.csv", with_="quality", mirror=True)
    clips = {clip.id: clip for clip in rotfeat.Dataset("features").clips}
    assert clips["walk"].labels == {"caption": ["turns left", "strolls"], "actor": ["ann"]}
    assert clips["walk.mirror"].labels["caption"] == ["turns right", "strolls"]
    assert clips["backflip"].labels == {"caption": [], "actor": ["bo"]}
    assert clips["tumble"].labels == {"caption": [], "actor": []}
    for row in pq.read_table("features/clips.parquet").to_pylist():
        names = ("faults", "foot_skate", "penetration", "floating", "jerk")
        assert clips[row["clip"]].quality == {name: row[name] for name in names}
    assert clips["tumble"].quality == rotfeat.read(assets / "tumble.bvh").quality()


def test_what_the_clips_do_not_share_is_an_error_that_names_the_remedy(scratch, assets):
    walk = assets / "walk.bvh"
    rotfeat.read(walk, fps=10).write("clips/a.bvh")
    rotfeat.read(walk, fps=20, scale=1.01).write("clips/b.bvh")
    rotfeat.read(walk, fps=10, retarget="humanoid").write("clips/c.bvh")
    rotfeat.extract("clips")
    mixed = rotfeat.Dataset("features")
    with pytest.raises(rotfeat.Error, match="several skeletons.*skeleton="):
        _ = mixed.names
    assert mixed.motion("c").names[0] == "hips"

    data = rotfeat.Dataset("features", skeleton=mixed.clips[0].skeleton)
    assert [clip.id for clip in data.clips] == ["a", "b"]
    for name, remedy in [("offsets", "--retarget"), ("fps", "--fps")]:
        with pytest.raises(rotfeat.Error, match=remedy):
            getattr(data, name)
    np.testing.assert_allclose(data.offsets_of("b"), 1.01 * data.offsets_of("a"), atol=1e-4)
    with pytest.warns(rotfeat.RotfeatWarning, match="those of a were used"):
        rotfeat.from_features(data.load("b"), data)
    assert rotfeat.from_features(data.load("b"), data, clip=data.clips[1]).fps == 20

    other = rotfeat.Dataset("features", skeleton=mixed.clips[2].skeleton)
    assert rotfeat.from_features(other.load("c"), other).names == other.names


def test_features_like_one_group_take_its_direction(scratch, assets):
    rotfeat.extract([assets / "backflip.bvh", assets / "cartwheel.bvh"], margin=60)
    walk = rotfeat.read(assets / "walk.bvh")
    for row in pq.read_table("features/clips.parquet").to_pylist():
        found = walk.features(like=rotfeat.Dataset("features", group=row["group"]))
        expected = walk.features(row["direction"])
        np.testing.assert_array_equal(found["dim_heading"], expected["dim_heading"])


def test_mistakes_are_named(scratch, assets):
    rotfeat.extract(assets / "walk.bvh")
    data = rotfeat.Dataset("features")
    for call, message in [
        (lambda: rotfeat.Dataset("nowhere"), "nowhere: this is not a finished dataset"),
        (lambda: rotfeat.Dataset("features", group=3), "choose among"),
        (lambda: data.load("wlak"), "did you mean `walk`"),
        (lambda: data.load("walk", "root_hight"), "did you mean `root_height`"),
    ]:
        with pytest.raises(rotfeat.Error, match=message):
            call()
    rotfeat.extract(assets / "walk.bvh", fps=30)
    for call in (lambda: data.load("walk"), lambda: rotfeat.Windows(data, "root_pos", 4)):
        with pytest.raises(rotfeat.Error, match="has changed"):
            call()
    (scratch / "features/clips.parquet").write_bytes(b"PAR1")
    with pytest.raises(rotfeat.Error, match="clips.parquet: cannot read it"):
        rotfeat.Dataset("features")
