"""Runs the code of the README and the manual, each page from the top in a folder of its own.

| a block in  | is                                                                      |
|-------------|-------------------------------------------------------------------------|
| `sh`        | run, as is an indented block of commands                                |
| `console`   | run, and each `$ command` must print what stands below it               |
| `python`    | run; a `text` block straight after it must be what it prints            |
| `rust`      | a doctest, which cargo runs                                             |

A comment on the line above a block changes that:

    <!-- not run: REASON -->    it takes minutes, or installs something
    <!-- numbers vary -->       the output's numbers differ between machines, and are not compared
    <!-- file: PATH -->         it is that file, which is written unless the project has it

ROTFEAT_UPDATE=1 writes the real output into the pages.
"""

import contextlib
import io
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import torch
from manual_pages import anchors, blocks, commands, links, transcript
from skinning import Glb

import rotfeat

PROJECT = Path(__file__).resolve().parents[2]
PAGES = ["README.md", *sorted(f"docs/{page.name}" for page in PROJECT.glob("docs/*.md"))]
TUTORIAL = "docs/tutorial.md"
UPDATE = "ROTFEAT_UPDATE" in os.environ

# The README's first command builds the program that is under test.
CARGO_RUN = "cargo run --release -- "
# Builds, installs, test suites, benchmarks and studies are left out, with or without a mark.
SLOW = re.compile(
    r"(\w+=\S+ )*(sudo )?(cargo|rustup|pip|maturin|npm|npx|apt-get|micromamba|pytest|perf"
    r"|\.ci/|tests/|python3? (tests/bench|docs/studies)/)"
)
# No other program is run, so that no page can act outside its folder.
QUICK = re.compile(r"(\w+=\S+ )*(rotfeat|python docs/examples/|for|awk|sed|ls|mkdir)\b")
# Its Rust is new files for rotfeat's own crates, which take minutes to rebuild.
HAS_FRAGMENTS = "docs/development.md"


@pytest.fixture(scope="module")
def users_files(tmp_path_factory):
    """What the pages' commands name, made from the project's own clips and character."""
    folder, clips = tmp_path_factory.mktemp("user"), PROJECT / "assets"
    for name in ("assets", "clips", "cmu", "my_mocap"):
        shutil.copytree(clips, folder / name)
    shutil.copytree(PROJECT / "docs/examples", folder / "docs/examples")
    shutil.copy(PROJECT / "docs/examples/captions.csv", folder)
    hero = shutil.copy(PROJECT / "docs/examples/mannequin.glb", folder / "hero.glb")
    rotfeat.convert(clips, output=folder / "animations", to="glb", retarget=hero, fps=30)
    rotfeat.convert(clips, output=folder / "AMASS", to="smplh", ground=True)

    # A batch of two samples, as MDM saves it.
    walk = rotfeat.read(folder / "AMASS/walk.npz", fps=20)
    motion = np.stack([walk.positions[:, :22]] * 2).transpose(0, 2, 3, 1)
    np.save(folder / "results.npy", {"motion": motion, "lengths": np.array([60, len(walk)])})

    # GVHMR's output.
    turns = torch.tensor(walk.rotations("rotvec"))
    fields = {"global_orient": turns[:, 0], "body_pose": turns[:, 1:22].flatten(1)}
    fields["transl"] = torch.tensor(walk.positions[:, 0])
    torch.save({"smpl_params_global": fields}, folder / "hmr4d_results.pt")

    # A body model with one vertex at each joint.
    np.savez(folder / "rest.npz", poses=np.zeros((1, 156)))
    rest = rotfeat.read(folder / "rest.npz", up="y")
    (folder / "body_models/smplh/neutral").mkdir(parents=True)
    np.savez(
        folder / "body_models/smplh/neutral/model.npz",
        v_template=rest.positions[0],
        shapedirs=np.zeros((52, 3, 16)),
        J_regressor=np.eye(52),
        kintree_table=np.array([rest.parents, range(52)]),
    )
    return folder


@pytest.fixture
def workspace(scratch, users_files):
    shutil.copytree(users_files, scratch, dirs_exist_ok=True)


def run_command(command, should_fail=False):
    """Gives the output and the errors, in the order in which a terminal shows them."""
    assert QUICK.match(command), f"is it safe to run? Mark it, or add it to QUICK: {command}"
    done = subprocess.run(
        ["bash", "-e", "-o", "pipefail", "-c", command],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        env={**os.environ, "LC_ALL": "C"},
    )
    assert (done.returncode != 0) == should_fail, f"{command}\n{done.stdout}"
    return done.stdout


def run_script(text):
    for command in commands(text.replace(CARGO_RUN, "rotfeat ")):
        if not SLOW.match(command):
            run_command(command)


def run_transcript(text):
    return "".join(
        f"$ {command}\n{run_command(command, should_fail='error:' in shown)}"
        for command, shown in transcript(text)
    )


def run_python(page, block, variables):
    # The blank lines give a traceback the page's line numbers.
    code = compile("\n" * (block.line - 1) + block.text, PROJECT / page, "exec")
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(code, variables)
    return printed.getvalue()


def file_text(block):
    """The project's own file of that name, or else the block, which then becomes the file."""
    path = Path(block.mark.removeprefix("file: "))
    if (PROJECT / path).is_file():
        return (PROJECT / path).read_text()
    path.write_text(block.text)
    return block.text


def is_script(block):
    if block.language is None:
        return any(SLOW.match(line) or QUICK.match(line) for line in commands(block.text))
    return block.language in ("sh", "bash", "shell")


def real_texts(page, source):
    """Runs the blocks, and gives each that shows an output or a file, with what it should show."""
    variables, printed = {"__name__": "__main__"}, None
    for block in blocks(source):
        if block.language == "text" and block.adjoins and printed is not None:
            yield block, printed
        printed = None
        if block.mark.startswith("not run: "):
            continue
        if block.mark.startswith("file: "):
            yield block, file_text(block)
        elif block.language == "console":
            yield block, run_transcript(block.text)
        elif block.language == "python":
            printed = run_python(page, block, variables)
        elif is_script(block):
            run_script(block.text)
        elif block.language == "rust":
            is_doctest = f'include_str!("../{page}")' in (PROJECT / "src/lib.rs").read_text()
            assert is_doctest or page == HAS_FRAGMENTS, f"{page}:{block.line} is never compiled"
        elif block.language == "json":
            json.loads(block.text)
        else:
            known = (None, "text", "csv", "toml", "yaml")
            assert block.language in known, f"{page}:{block.line} needs a known language"


def comparable(text, block):
    if block.mark != "numbers vary":
        return text
    # A number's width moves the columns after it.
    return re.sub(" +", " ", re.sub(r"-?\d[\d.,]*(e-?\d+)?", "0", text))


def check_page(page):
    """Gives the last output."""
    source = (PROJECT / page).read_text()
    results = list(real_texts(page, source))
    if not UPDATE:
        for block, real in results:
            remedy = f"{page}:{block.line} is out of date; ROTFEAT_UPDATE=1 rewrites it"
            assert comparable(block.text, block) == comparable(real, block), remedy
    elif results:
        for block, real in reversed(results):
            source = source[: block.span[0]] + real + source[block.span[1] :]
        (PROJECT / page).write_text(source)
    return results[-1][1] if results else ""


@pytest.mark.parametrize("page", [page for page in PAGES if page != TUTORIAL])
def test_the_code_runs_and_prints_what_the_page_shows(workspace, page):
    check_page(page)


@pytest.mark.filterwarnings("error")
def test_the_tutorial_trains_a_model_whose_output_plays_on_the_character(workspace):
    assert float(re.findall(r"([\d.]+) cm", check_page(TUTORIAL))[-1]) < 3
    shown = blocks((PROJECT / TUTORIAL).read_text())
    assert sum(block.text.count("\n") for block in shown if block.language == "python") < 60

    clip = rotfeat.read("assets/cartwheel.bvh", retarget="humanoid", fps=30)
    expected = clip.retarget("docs/examples/mannequin.glb").positions
    found = rotfeat.read("cartwheel.glb").positions
    start = (found - expected)[0, 0] * [1, 0, 1]
    assert np.linalg.norm(found - start - expected, axis=-1).mean() < 0.03
    played = Glb("cartwheel.glb")
    upside_down = played.triangles(played.world(1.4))
    assert abs(upside_down[..., 1].min()) < 0.05 and upside_down[..., 1].max() > 1
    command = ["node", PROJECT / "tests/js/check_glb.js", "cartwheel.glb", "cartwheel"]
    assert json.loads(subprocess.check_output(command))["errors"] == []


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_to_a_file_and_a_heading(page):
    def is_broken(link):
        path, _, anchor = link.partition("#")
        target = (PROJECT / page).parent / path if path else PROJECT / page
        return not target.exists() or anchor and anchor not in anchors(target.read_text())

    local = [link for link in links((PROJECT / page).read_text()) if "://" not in link]
    assert [link for link in local if is_broken(link)] == []


@pytest.mark.parametrize("page", PAGES)
def test_the_scripts_that_a_page_names_exist(page):
    pattern = r"(?<![\w/])(?:tests|docs)/[\w/]+\.(?:py|sh)\b"
    named = re.findall(pattern, (PROJECT / page).read_text())
    assert [path for path in named if not (PROJECT / path).is_file()] == []


def test_the_index_lists_every_page():
    listed = {f"docs/{link}" for link in links((PROJECT / "docs/README.md").read_text())}
    assert set(PAGES) - listed == {"README.md", "docs/README.md"}
