"""The signatures, and what they promise to editors, type checkers and older programs."""

import inspect
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import rotfeat

METHODS = [
    method
    for owner in (rotfeat.Motion, rotfeat.Windows)
    for name, method in vars(owner).items()
    if inspect.isfunction(method) and not name.startswith("_")
]
FUNCTIONS = [getattr(rotfeat, name) for name in rotfeat.__all__ if name[0].islower()]
FUNCTIONS.remove(rotfeat.rotation)
FUNCTIONS += [rotfeat.rotation.convert, rotfeat.rotation.distance]


@pytest.mark.parametrize("function", FUNCTIONS + METHODS, ids=lambda function: function.__name__)
def test_each_parameter_is_named_typed_and_documented(function):
    signature, text = inspect.signature(function), inspect.getdoc(function)
    for name, parameter in signature.parameters.items():
        assert parameter.kind not in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL)
        assert name == "self" or parameter.annotation is not parameter.empty
        assert name == "self" or f"\n    {name}: " in text.split("Args:")[1]
    assert ("Returns:" in text) == (signature.return_annotation is not None)


def test_mypy_catches_a_misspelt_keyword_and_a_wrong_type(scratch):
    calls = [
        'extract("a", fps=30, with_=["contacts"])',
        'extract("a", fsp=30)',
        'read("a", fps="x")',
    ]
    Path("user.py").write_text("import rotfeat\n" + "".join(f"rotfeat.{call}\n" for call in calls))
    done = subprocess.run([sys.executable, "-m", "mypy", "user.py"], capture_output=True, text=True)
    lines = [line.split(":")[1] for line in done.stdout.splitlines() if ": error:" in line]
    assert lines == ["3", "4"], done.stdout + done.stderr


def test_the_spellings_of_the_last_release_mean_the_same(scratch, assets):
    walk = assets / "walk.bvh"
    plain = rotfeat.extract(walk, "a", force=True)
    assert rotfeat.extract(walk, "a", features=[], joints=(), force=True, json=True) == plain
    rotfeat.extract(walk, "b", **{"with": "contacts", "fps_": "30", "shard": None}, quiet=True)
    assert rotfeat.restore("b", **{"from": "velocities"})["frames"] == 120
    columns = rotfeat.read(walk).features(rotations=[], with_=[])
    assert len(rotfeat.from_features(columns, "a", up="y", from_="rotations")) == 240
    with pytest.raises(TypeError, match="did you mean `retarget`"):
        rotfeat.read(walk, retarge="humanoid")


def test_ctrl_c_ends_a_read_at_once(scratch, assets):
    head, rows = (assets / "walk.bvh").read_text().split("Frames: 240")
    rate, rows = rows.strip().split("\n", 1)
    Path("long.bvh").write_text(f"{head}Frames: 240000\n{rate}\n" + f"{rows}\n" * 1000)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.05, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        rotfeat.read("long.bvh", retarget="humanoid", fps=240)
    # It was not the end of the read that let the signal through: that is still going on.
    before = time.process_time()
    time.sleep(0.2)
    assert time.process_time() > before + 0.01
    assert len(rotfeat.read(assets / "walk.bvh")) == 240
