"""Checks of the installed package, and of the `rotfeat` on the PATH."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parents[2]

# Windows has no pseudo-terminals, and no bash for the manual's commands.
collect_ignore = ["test_terminal.py", "test_manual.py"] if sys.platform == "win32" else []

# A part of a test's name, the systems that can run it, and why the others cannot.
NOT_EVERYWHERE = [
    ("[fork]", {"linux"}, "only Linux can fork safely"),
    ("in_little_more_memory", {"linux"}, "it reads Linux's count of peak memory"),
    ("test_ctrl_c_ends_a_read", {"linux", "darwin"}, "on Windows, os.kill ends the process"),
]


def pytest_collection_modifyitems(items):
    for item in items:
        for part, systems, why in NOT_EVERYWHERE:
            if part in item.name and sys.platform not in systems:
                item.add_marker(pytest.mark.skip(why))


@pytest.fixture(scope="session")
def assets():
    return PROJECT / "assets"


@pytest.fixture(scope="session")
def mocap():
    folder = PROJECT.parent / "shared" / "mocap"
    if not folder.is_dir():
        why = "there are no real clips in ../shared/mocap"
        assert "ROTFEAT_NEEDS_MOCAP" not in os.environ, why
        pytest.skip(why)
    return folder


@pytest.fixture(params=["assets", "real"])
def clips(request, assets):
    """Clips of one skeleton: the project's own, and then real ones."""
    if request.param == "assets":
        return sorted(assets.glob("*.bvh"))
    folder = request.getfixturevalue("mocap") / "cmu"
    return [folder / f"{name}.bvh" for name in ("01_14", "12_01", "90_02", "90_28")]


@pytest.fixture
def rotfeat(tmp_path, monkeypatch):
    """Runs rotfeat in a scratch folder, and gives its JSON result, or its errors if it fails."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, code=0):
        done = subprocess.run(["rotfeat", *arguments, "--json"], capture_output=True, text=True)
        assert done.returncode == code, done.stderr
        return json.loads(done.stdout) if code == 0 else done.stderr

    return run


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path
