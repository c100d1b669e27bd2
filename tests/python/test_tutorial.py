"""The tutorial's code, as it stands on the page."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
from skinning import Glb

import rotfeat


def test_the_tutorial_trains_a_model_whose_output_plays_on_the_character(scratch, assets):
    page = (assets.parent / "docs/tutorial.md").read_text()
    code = "".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    assert len(code.splitlines()) < 60
    shutil.copytree(assets, "assets")
    shutil.copytree(assets.parent / "docs/examples", "docs/examples")
    for line in Path("docs/examples/captions.csv").read_text().splitlines():
        assert f"    {line}\n" in page

    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert float(re.findall(r"([\d.]+) cm", done.stdout)[-1]) < 3

    clip = rotfeat.read("assets/cartwheel.bvh", retarget="humanoid", fps=30)
    expected = clip.retarget("docs/examples/mannequin.glb").positions
    found = rotfeat.read("cartwheel.glb").positions
    start = (found - expected)[0, 0] * [1, 0, 1]
    assert np.linalg.norm(found - start - expected, axis=-1).mean() < 0.03
    played = Glb("cartwheel.glb")
    upside_down = played.triangles(played.world(1.4))
    assert abs(upside_down[..., 1].min()) < 0.05 and upside_down[..., 1].max() > 1
        command = ["node", assets.parent / "tests/js/check_glb.js", "cartwheel.glb", "cartwheel"]
    assert json.loads(subprocess.check_output(command))["errors"] == []
