"""Checks of the installed package, and of the `rotfeat` on the PATH."""

import json
import os
import subprocess
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parents[2]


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
