"""rotfeat beside pybvh, on real clips."""

import numpy as np
import pybvh
import pytest
from loader import load_clip, read_footer

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

WALKS = ["cmu/12_01", "cmu-daz/02_01", "cmu-daz/07_01"]


def test_pybvh_reads_restored_clips_as_it_reads_their_sources(rotfeat, mocap):
    rotfeat("extract", mocap / "cmu", "--features=dim", "--rotations=6d")
    clips = rotfeat("restore", "features")["clips"]
    assert len(clips) >= 26
    for clip in clips:
        source = pybvh.read_bvh_file(mocap / "cmu" / f"{clip['clip']}.bvh", world_up="+y")
        restored = pybvh.read_bvh_file(clip["file"], world_up="+y")
        assert restored.joint_names == source.joint_names
        expected = source.joint_positions()[-clip["frames"] :]
        assert np.abs(restored.joint_positions() - expected).max() < 1e-3


@pytest.mark.parametrize("name", WALKS)
def test_contacts_on_walks_mostly_agree(rotfeat, mocap, name):
    path = mocap / f"{name}.bvh"
    rotfeat("extract", path, "--with=contacts")
    file = f"features/frames/{path.stem}.parquet"
    ours, footer = load_clip(file)["contacts"], read_footer(file)
    clip = pybvh.read_bvh_file(path, world_up="+y")[footer["skipped_frames"] :]
    default = clip.foot_contacts(footer["feet"]) == 1
    # pybvh's default speed is far below ours, and finds no contact at all in the Daz walks.
    height = rotfeat("inspect", path)["clips"][0]["height"]
    alike = clip.foot_contacts(footer["feet"], "velocity", vel_threshold=0.3 * height) == 1
    print(
        f"{name}: {(default == ours).mean():.0%} agree; {(alike == ours).mean():.0%} at our speed"
    )
    assert ours[default].all() and (alike == ours).mean() > 0.8
