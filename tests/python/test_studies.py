"""A few steps of each study, so that they keep running."""

import subprocess
import sys

import pytest


@pytest.mark.parametrize(
    "name, row",
    [
        ("rotations", "`euler`"),
        ("point_clouds", "`euler`"),
        ("inverse_kinematics", "`euler`"),
        ("directions", "network, steady"),
        ("rollouts", "GF, turned at random"),
    ],
)
def test_a_study_prints_its_table_and_draws_its_plot(tmp_path, assets, name, row):
    clips = [] if name in ("rotations", "point_clouds") else [assets]
    clips += ["--seconds=1"] * (name == "rollouts")
    script, plot = assets.parent / "docs/studies" / f"{name}.py", tmp_path / "plot.png"
    printed = subprocess.check_output(
        [sys.executable, script, *clips, "--steps=3", "--plot", plot], text=True
    )
    assert row in printed and "nan" not in printed
    assert plot.read_bytes().startswith(b"\x89PNG")
