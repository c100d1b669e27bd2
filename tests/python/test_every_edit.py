"""Every editing flag, through every command and through Python."""

import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

import rotfeat as package

FRAMES, LIFT, SPIKE_FRAME = 240, 30.0, 100

# For each flag: a value, and what must then hold of the positions, given those of the plain clip.
EDITS = {
    "skip_last": (40, lambda got, plain: np.allclose(got, plain[:-40], atol=1e-3)),
    "cuts": ("cuts.csv", lambda got, plain: np.allclose(got, plain[60:120], atol=1e-3)),
    "despike": (True, lambda got, plain: changed_frames(got, plain) == [SPIKE_FRAME]),
    "smooth": (3, lambda got, plain: np.allclose(got[:, 0], low_pass(plain[:, 0], 3), atol=1e-3)),
    "retarget": ("humanoid", lambda got, plain: got.shape[1] == 22 and np.ptp(got[0, :, 1]) < 1.7),
    "no_ik": (True, lambda got, plain: 1e-3 < abs(got - with_ik()).max() < 0.1),
    "height": (3.4, lambda got, plain: 2.8 < np.ptp(got[0, :, 1]) < 3.4),
    "scale": (0.5, lambda got, plain: np.allclose(got, plain / 2, atol=1e-3)),
    "ground": (True, lambda got, plain: abs((plain - got)[..., 1].mean() - LIFT) < 3),
    "fps": (20, lambda got, plain: np.allclose(got, plain[::3], atol=1e-3)),
}
# What a flag needs beside it.
BESIDE = {"no_ik": {"retarget": "humanoid"}}
# These have no file for a row of the cuts to name, or are given a motion that is already trimmed.
NOT_FOR = {"from_arrays": {"cuts", "fps"}, "from_features": {"cuts"}}
NOT_FOR["features"] = {"cuts", "skip_last"}


def changed_frames(got, plain):
    return list(np.flatnonzero((got != plain).any(axis=(1, 2))))


def low_pass(path, hz):
    from scipy import signal

    return signal.filtfilt(*signal.butter(2, hz, fs=60), path, axis=0, padlen=FRAMES - 1)


def with_ik():
    return package.read("walk.bvh", retarget="humanoid").positions


def flags_of(options):
    flags = {f"--{key.replace('_', '-')}": value for key, value in options.items()}
    return [flag if value is True else f"{flag}={value}" for flag, value in flags.items()]


def arrays(motion, offsets):
    return motion.names, motion.parents, offsets, motion.rotations("quat"), motion.positions[:, 0]


def world(columns):
    root = np.asarray(columns["root_pos"])[:, None]
    joints = np.asarray(columns["gf_joint_pos"]).reshape(len(root), -1, 3)
    return np.concatenate([root, root + joints], axis=1)


def only(folder, extension):
    (file,) = Path(folder).rglob(f"*.{extension}")
    return file


def test_the_list_has_every_editing_flag():
    text = subprocess.check_output(["rotfeat", "extract", "-h"], text=True)
    section = text.split("Editing (applied in this order):")[1].split("\n\n")[0]
    flags = re.findall(r"^ +--([a-z-]+)", section, re.MULTILINE)
    assert [flag.replace("-", "_") for flag in flags] == list(EDITS)


@pytest.mark.parametrize("name", EDITS)
def test_an_edit_does_the_same_everywhere(rotfeat, assets, name):
    import pyarrow.parquet as pq

    def stored(folder):
        return world(pq.read_table(only(f"{folder}/frames", "parquet")).to_pydict())

    walk = package.read(assets / "walk.bvh")
    text = (assets / "walk.bvh").read_text()
    offsets = re.findall(r"(?:ROOT|JOINT) \S+\s+{\s+OFFSET (.*)", text)
    offsets = [[float(x) for x in offset.split()] for offset in offsets]
    *body, path = arrays(walk, offsets)
    if name == "despike":
        path = path + np.outer(np.arange(FRAMES) == SPIKE_FRAME, [50, 0, 0])
    lifted = (*body, path + [0, LIFT, 0], walk.fps, "quat")
    package.from_arrays(*lifted).write("walk.bvh")
    package.from_arrays(*body, path + [5, 2 * LIFT, 0], walk.fps, "quat").write("other/walk.bvh")
    Path("cuts.csv").write_text("clip,start,end\nwalk,1,2\n")
    value, holds = EDITS[name]
    option = {name: value} | BESIDE.get(name, {})

    rotfeat("extract", "walk.bvh", "-o", "plain")
    extracted = rotfeat("extract", "walk.bvh", *flags_of(option))
    wanted, plain = stored("features"), stored("plain")
    assert len(plain) == FRAMES and holds(wanted, plain)

    def by_shell(command, *paths, **options):
        return rotfeat(command.replace("_", "-"), *paths, *flags_of(options))

    def by_python(command, *paths, **options):
        return getattr(package, command)(*paths, **options)

    found = {}
    for run in (by_shell, by_python):
        how = run.__name__
        run("extract", "walk.bvh", output=how, **option)
        found[how, "extract"] = stored(how)
        for command, source in (("convert", "walk.bvh"), ("restore", "plain")):
            run(command, source, to="bvh", output=f"{how}/{command}", **option)
            found[how, command] = package.read(only(f"{how}/{command}", "bvh")).positions
        assert run("choose_direction", "walk.bvh", **option)["groups"] == extracted["groups"]
        for command, paths in (
            ("inspect", ["walk.bvh"]),
            ("compare", ["walk.bvh", "other/walk.bvh"]),
        ):
            assert run(command, *paths, **option) != run(command, *paths), command
        pages = []
        for options in (option, {}):
            run("report", "walk.bvh", **options)
            pages.append(Path("report.html").read_text())
        assert pages[0] != pages[1]

    motion = package.read("walk.bvh")
    calls = {
        "read": lambda: package.read("walk.bvh", **option).positions,
        "from_arrays": lambda: package.from_arrays(*lifted, **option).positions,
        "from_features": lambda: (
            package.from_features(motion.features(), "plain", **option).positions
        ),
        "features": lambda: world(motion.features(**option)),
    }
    found |= {call: make() for call, make in calls.items() if name not in NOT_FOR.get(call, ())}
    if name != "cuts":
        found["like"] = world(motion.features(like="features"))
    for where, positions in found.items():
        np.testing.assert_allclose(
            positions, wanted, atol=1e-4 * abs(wanted).max(), err_msg=str(where)
        )
