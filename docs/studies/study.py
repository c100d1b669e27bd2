"""What the studies share: the clips, the runs over arms and seeds, the table and the plot."""

import argparse
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import torch
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatter
from numpy.typing import ArrayLike, NDArray
from torch import Tensor, nn

import rotfeat

DOCS = Path(__file__).resolve().parents[1]
FORMATS = (".bvh", ".amc", ".glb", ".gltf", ".fbx")
SEEDS = (0, 1, 2)
# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#56B4E9", "#D55E00", "#E69F00", "#009E73")

Result = TypeVar("Result")


def parser(about: str | None, name: str, steps: int, takes_clips: bool) -> argparse.ArgumentParser:
    flags = argparse.ArgumentParser(description=about)
    if takes_clips:
        flags.add_argument("clips", type=Path, nargs="+", help="files, or folders of them")
    flags.add_argument("--steps", type=int, default=steps, help="of training, for each run")
    flags.add_argument("--plot", type=Path, default=DOCS / "images" / f"{name}.png")
    flags.add_argument("--jobs", type=int, default=2, help="runs at once, on a core each")
    return flags


def humanoids(paths: Iterable[Path], fps: float) -> dict[str, tuple[Path, list[rotfeat.Motion]]]:
    """Each trial's file and takes, on the built-in skeleton in centimetres.

    A trial that comes in several files is taken from the first, so that no copy of it is tested on.
    """
    warnings.simplefilter("ignore", rotfeat.RotfeatWarning)
    trials: dict[str, tuple[Path, list[rotfeat.Motion]]] = {}
    files = (
        file for path in paths for file in (sorted(path.rglob("*")) if path.is_dir() else [path])
    )
    for file in (file for file in files if file.suffix.lower() in FORMATS):
        numbered = re.search(r"\d{2,3}_\d\d", file.stem)
        if (name := numbered[0] if numbered else file.stem) not in trials:
            try:
                takes = [clip["take"] for clip in rotfeat.inspect(file)["clips"]]
                options: dict[str, Any] = {"retarget": "humanoid", "scale": 100, "fps": fps}
                trials[name] = file, [rotfeat.read(file, take=take, **options) for take in takes]
            except rotfeat.Error:
                continue
    minutes = sum(len(take) for _, takes in trials.values() for take in takes) / fps / 60
    print(f"{len(trials)} trials, {minutes:.1f} minutes")
    return trials


def _take_one_core() -> None:
    torch.set_num_threads(1)
    # The moments of dead units decay into denormal numbers, which are slow.
    torch.set_flush_denormal(True)


def run_all(
    run: Callable[[str, int], Result], arms: Iterable[str], jobs: int
) -> dict[str, list[Result]]:
    """Each arm's results over the seeds. Networks this small train fastest on a core each."""
    with ProcessPoolExecutor(jobs, get_context("spawn"), _take_one_core) as pool:
        started = {arm: [pool.submit(run, arm, seed) for seed in SEEDS] for arm in arms}
        return {arm: [future.result() for future in runs] for arm, runs in started.items()}


def perceptron(inputs: int, hidden: int, outputs: int) -> nn.Module:
    """Four layers with leaky ReLUs, as Zhou et al. use."""
    layers: list[nn.Module] = []
    for width in (inputs, hidden, hidden):
        layers += [nn.Linear(width, hidden), nn.LeakyReLU()]
    return nn.Sequential(*layers, nn.Linear(hidden, outputs))


def fit(network: nn.Module, losses: Iterator[Tensor], steps: int) -> None:
    """The one recipe for every arm: Adam, a rate that falls from 1e-3, and clipped gradients."""
    parameters = list(network.parameters())
    optimiser = torch.optim.Adam(parameters, 1e-3, fused=True)
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimiser, steps)
    for _ in range(steps):
        optimiser.zero_grad()
        torch.autograd.backward(next(losses))
        nn.utils.clip_grad_norm_(parameters, 1.0, foreach=True)
        optimiser.step()
        schedule.step()


def spread(values: ArrayLike, decimals: int) -> str:
    """The mean over the seeds, and their standard deviation."""
    seeds = np.asarray(values)
    return f"{seeds.mean():.{decimals}f} ± {seeds.std(ddof=1):.{decimals}f}"


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in (headings, ["---"] * len(headings), *rows):
        print("|", " | ".join(map(str, row)), "|")


def print_errors(
    unit: str, errors: dict[str, list[NDArray[Any]]], paper: dict[str, tuple[float, float]]
) -> None:
    """Each representation's mean and greatest error, beside the paper's."""
    rows = (
        [
            f"`{arm}`",
            spread([seed.mean() for seed in seeds], 2),
            paper[arm][0],
            spread([seed.max() for seed in seeds], 1),
            paper[arm][1],
        ]
        for arm, seeds in errors.items()
    )
    print_table(
        ["representation", f"mean {unit}", "the paper's", f"max {unit}", "the paper's"], rows
    )


def draw_seeds(axes: Axes, x: ArrayLike, seeds: ArrayLike, label: str, colour: str) -> None:
    """The mean as a line, in a band from the least seed to the greatest."""
    curves = np.asarray(seeds)
    axes.plot(x, curves.mean(0), color=colour, label=label)
    axes.fill_between(x, curves.min(0), curves.max(0), color=colour, alpha=0.25, linewidth=0)
    axes.grid(alpha=0.3)


def plot_percentiles(errors: dict[str, list[NDArray[Any]]], label: str, path: Path) -> None:
    """The tail is stretched, since that is where a discontinuity shows."""
    figure = Figure(figsize=(7, 3.6), layout="constrained")
    axes, shares = figure.subplots(), 1 - np.geomspace(0.9, 1e-4, 200)
    for (arm, seeds), colour in zip(errors.items(), COLOURS, strict=True):
        curves = [np.quantile(seed, shares) for seed in seeds]
        draw_seeds(axes, 1 / (1 - shares), curves, arm, colour)
    axes.set(xscale="log", yscale="log", xlabel="percentile of the test set", ylabel=label)
    axes.set_xticks([2, 10, 100, 1000, 10000], ["50", "90", "99", "99.9", "99.99"])
    axes.tick_params(axis="x", which="minor", bottom=False)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter(LogFormatter())
    axes.legend()
    figure.savefig(path, dpi=110)
