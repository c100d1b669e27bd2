"""What the studies share: the dataset, the runs over arms and seeds, the table and the plot."""

import argparse
import subprocess
import sys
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

DOCS = Path(__file__).resolve().parents[1]
sys.path.append(str(DOCS / "examples"))

SEEDS = (0, 1, 2)
# Chosen before any training, so that CMU clips that reach facing's pole fall on both sides.
SPLIT = "--split=65,0,35"
CM_PER_UNIT = 5.6444
CENTIMETRES = f"--scale={CM_PER_UNIT}"
# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#56B4E9", "#D55E00", "#E69F00", "#009E73")

Result = TypeVar("Result")


def arguments(about: str | None, name: str, steps: int, needs_clips: bool) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=about)
    parser.add_argument(
        "clips",
        type=Path,
        nargs=None if needs_clips else "?",
        default=DOCS.parent / "assets",
        help="a folder of clips with one skeleton; lengths are read as CMU's",
    )
    parser.add_argument("--steps", type=int, default=steps, help="of training, for each run")
    parser.add_argument("--plot", type=Path, default=DOCS / "images" / f"{name}.png")
    return parser.parse_args()


def extract(clips: Path, output: str, *flags: str) -> Path:
    subprocess.run(["rotfeat", "extract", clips, "-o", output, *flags], check=True)
    return Path(output)


def _take_one_core() -> None:
    torch.set_num_threads(1)
    # The moments of dead units decay into denormal numbers, which are slow.
    torch.set_flush_denormal(True)


def run_all(run: Callable[[str, int], Result], arms: Iterable[str]) -> dict[str, list[Result]]:
    """Each arm's results over the seeds. Networks this small train fastest on a core each."""
    with ProcessPoolExecutor(2, get_context("spawn"), _take_one_core) as pool:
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


def endless(batches: Iterable[Result]) -> Iterator[Result]:
    while True:
        yield from batches


def spread(values: ArrayLike, decimals: int) -> str:
    """The mean over the seeds, and their standard deviation."""
    seeds = np.asarray(values)
    return f"{seeds.mean():.{decimals}f} ± {seeds.std(ddof=1):.{decimals}f}"


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in (headings, ["---"] * len(headings), *rows):
        print("|", " | ".join(map(str, row)), "|")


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
