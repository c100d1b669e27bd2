"""The commands, from Python."""

import _thread
import json
import signal
import subprocess
import threading
from pathlib import Path

import pytest

import rotfeat


def test_a_call_gives_what_the_command_prints_and_writes(scratch, assets):
    flags = [
        "--with=contacts,links",
        "--split=50,0,50",
        "--mirror",
        "--direction=1,0,-1",
        "--fps=30",
    ]
    printed = subprocess.check_output(["rotfeat", "extract", assets, "--json", "-q", *flags])
    typed = Path("features").rename("typed")
    options = {"with_": ["contacts", "links"], "split": (50, 0, 50), "direction": [1, 0, -1]}
    assert rotfeat.extract(
        [assets], mirror=True, fps=30, force=False, up=None, jobs=1, **options
    ) == json.loads(printed)
    assert len(list(typed.rglob("*.parquet"))) == 10
    for file in typed.rglob("*.*"):
        assert file.read_bytes() == Path("features", file.relative_to(typed)).read_bytes()
    assert rotfeat.restore("features", from_="velocities")["written"] == 8
    assert (
        rotfeat.compare("restored/walk.bvh", "restored/walk.bvh")["clips"][0]["position"]["max"]
        == 0
    )
    assert rotfeat.choose_direction(assets / "backflip.bvh")["groups"][0]["kind"] == "lateral"
    assert rotfeat.inspect(assets / "walk.bvh")["clips"][0]["rig"]["kind"] == "humanoid"


@pytest.mark.parametrize(
    "options, message",
    [
        ({"miror": True}, "did you mean `mirror`"),
        ({"fps": "fast"}, "expected a number"),
        ({"fps": -1}, "from 0.001"),
        ({"mirror": "yes"}, "True or False"),
        ({"features": ["dum"]}, "possible values: gf"),
        ({"jobs": 0}, "whole number"),
    ],
)
def test_a_wrong_option_says_what_was_expected(scratch, assets, options, message):
    with pytest.raises(rotfeat.Error, match=message):
        rotfeat.extract(assets, **options)


def test_warnings_point_at_the_caller_and_a_bad_clip_raises_once_the_rest_are_done(scratch, assets):
    Path("bad.bvh").write_text("HIERARCHY")
    with (
        pytest.warns(rotfeat.RotfeatWarning) as seen,
        pytest.raises(rotfeat.Error, match="bad.bvh:1") as raised,
    ):
        rotfeat.extract([assets, "bad.bvh"])
    assert raised.value.result["written"] == 4
    assert [(w.message.code, w.filename) for w in seen] == [("dif-unsafe", __file__)]


def test_a_long_call_lets_other_threads_run_shows_progress_and_stops_on_ctrl_c(scratch, assets):
    Path("clips").mkdir()
    for number in range(5000):
        Path(f"clips/{number}.bvh").write_bytes((assets / "tumble.bvh").read_bytes())
    passes = set()
    # A job that a shell put in the background starts with Ctrl-C ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)

    def progress(name, done, total):
        if name == "extracting" and name not in passes:
            threading.Thread(target=_thread.interrupt_main).start()
        passes.add(name)

    with pytest.raises(KeyboardInterrupt):
        rotfeat.extract("clips", progress=progress, jobs=1)
    written = list(Path("features/frames").iterdir())
    assert len(written) < 5000 and all(file.suffix == ".parquet" for file in written)
    assert rotfeat.extract(assets)["written"] == 4
