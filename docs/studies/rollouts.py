"""Ma et al., section 5.1: which features let a recurrent network go on from its own output?"""

import tempfile
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import study
import torch
from matplotlib.figure import Figure
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.utils.data import default_collate
from turns import about_y

import rotfeat
from rotfeat.torch import positions

FPS, HIDDEN, BATCH = 30, 128, 32
# In frames: a training window, each of its spells of true or of own input, and a rollout's lead-in.
WINDOW, SPELL, LEAD_IN = 41, 5, 15
HORIZONS_S = (0.5, 1, 2, 5, 10)
# A rollout has diverged if its bones are ever this far from their lengths, on average,
# or its root is ever this fast.
MAX_STRETCH_SHARE, MAX_SPEED_CM_PER_S = 0.25, 1500
# It has frozen if its joints, relative to the root, are this slow over its last seconds.
FROZEN_CM_PER_S, FROZEN_S = 2, 2
# A foot is down within 0.02 of the body's height of where it stands, as for the column foot_skate.
DOWN_CM = 3.4
# Each arm's feature set and colour.
ARMS = {
    "GF": ("gf", study.COLOURS[4]),
    "GF, turned at random": ("gf", study.COLOURS[3]),
    "DIF": ("dif", study.COLOURS[2]),
    "DIM": ("dim", study.COLOURS[0]),
    "steady": ("steady", "#CC79A7"),
}
HEADINGS = {"headings of training": 0.0, "opposite headings": torch.pi}

Columns = dict[str, Tensor]
Scores = dict[str, NDArray[Any]]


@dataclass
class Task:
    """The dataset in one feature set."""

    data: rotfeat.Dataset
    features: str
    rollout_frames: int

    def __post_init__(self) -> None:
        rate = [] if self.features == "gf" else ["heading_rate"]
        columns = [f"{self.features}_{name}" for name in ("root_vel", "joint_pos", *rate)]
        windows = partial(rotfeat.Windows, self.data, min_scale=0.1)
        self.train = windows(["root_height", *columns], WINDOW)
        self.test = windows(self.train.columns, LEAD_IN + self.rollout_frames, "test", 2 * FPS)
        self.train_facing = windows("steady_heading", WINDOW, raw="steady_heading")
        self.test_facing = windows(
            "steady_heading", self.test.length, "test", 2 * FPS, raw="steady_heading"
        )

    def batch(self, indices: list[int], is_test: bool, turns: Tensor) -> Tensor:
        """Each window is turned by right angles to start within 45° of +z, and then by `turns`."""
        windows = self.test if is_test else self.train
        batch = default_collate([windows[index] for index in indices])
        if self.features == "gf":
            facing = self.test_facing if is_test else self.train_facing
            starts = torch.tensor([facing[index]["steady_heading"][0] for index in indices])
            rotations = about_y(turns - (starts / (torch.pi / 2)).round() * torch.pi / 2)
            columns = windows.denormalise(batch)
            for name in ("gf_root_vel", "gf_joint_pos"):
                columns[name] = torch.einsum("bij,b...j->b...i", rotations, columns[name])
            batch = windows.normalise(columns)
        packed: Tensor = windows.pack(batch)
        return packed

    def positions(self, frames: Tensor) -> Tensor:
        return positions(self.train.denormalise(self.train.unpack(frames)), self.data)


class Network(nn.Module):
    """An LSTM that gives the next frame, or if `is_residual` the change to that."""

    def __init__(self, width: int, is_residual: bool) -> None:
        super().__init__()
        self.cell, self.head = nn.LSTMCell(width, HIDDEN), nn.Linear(HIDDEN, width)
        self.is_residual = is_residual

    def forward(self, frames: Tensor, is_given: list[bool]) -> Tensor:
        """Each frame's successor. Where a frame is not given, the input is its own last output."""
        outputs: list[Tensor] = []
        state = None
        for frame, given in zip(frames.unbind(1), is_given, strict=True):
            seen = frame if given else outputs[-1]
            state = self.cell(seen, state)
            output = self.head(state[0])
            outputs.append(seen + output if self.is_residual else output)
        return torch.stack(outputs, 1)


def standing_heights(data: rotfeat.Dataset) -> Tensor:
    """Each foot joint's median height while it is in contact, in the train split."""
    feet = [data.names.index(name) for name in data.feet]
    clips = [data.load(clip) for clip in data.clips if clip.split == "train"]
    heights = torch.cat([positions(clip, data)[:, feet, 1] for clip in clips])
    is_down = torch.cat([torch.from_numpy(clip["contacts"]) for clip in clips]) > 0
    return heights.masked_fill(~is_down, torch.nan).nanmedian(0).values


def scores(data: rotfeat.Dataset, standing: Tensor, found: Tensor, true: Tensor) -> Scores:
    """Both are (rollout, frame, joint, 3), from the last frame of the lead-in on."""
    speeds = found.diff(dim=1) * FPS
    bones = (found[:, :, 1:] - found[:, :, data.parents[1:]]).norm(dim=-1)
    lengths = torch.from_numpy(data.offsets[1:]).norm(dim=-1)
    stretch = (bones - lengths).abs().sum(-1) / lengths.sum()
    is_too_fast = speeds[:, :, 0].norm(dim=-1) > MAX_SPEED_CM_PER_S
    # For each frame, whether nothing has gone wrong up to it.
    is_sound = ((stretch[:, 1:] < MAX_STRETCH_SHARE) & ~is_too_fast).cummin(1).values
    late = (speeds - speeds[:, :, :1])[:, -FROZEN_S * FPS :, 1:].norm(dim=-1).mean((1, 2))
    feet = [data.names.index(name) for name in data.feet]
    is_down = found[:, 1:, feet, 1] < standing + DOWN_CM
    return {
        "error": (found - true)[:, 1:].norm(dim=-1).mean(-1).nan_to_num(torch.inf).numpy(),
        "skate": speeds[:, :, feet, ::2].norm(dim=-1)[is_down & is_sound[..., None]].numpy(),
        "diverged": ~is_sound[:, -1].numpy(),
        "frozen": (is_sound[:, -1] & (late < FROZEN_CM_PER_S)).numpy(),
    }


def run(
    data: rotfeat.Dataset, standing: Tensor, frames: int, args: Namespace, arm: str, seed: int
) -> dict[str, Scores]:
    task = Task(data, ARMS[arm][0], frames)
    torch.manual_seed(seed)
    network = Network(task.train.width, args.residual)

    def losses() -> Iterator[Tensor]:
        is_given = [frame // SPELL % 2 == 0 for frame in range(WINDOW - 1)]
        while True:
            indices = torch.randint(len(task.train), (BATCH,)).tolist()
            turns = torch.rand(BATCH) * 2 * torch.pi * ("random" in arm)
            batch = task.batch(indices, False, turns)
            yield nn.functional.mse_loss(network(batch[:, :-1], is_given), batch[:, 1:])

    @torch.no_grad()
    def roll_out(turn: float) -> Scores:
        true = task.batch(list(range(len(task.test))), True, torch.tensor(turn))
        outputs = network(true[:, :-1], [frame < LEAD_IN for frame in range(true.shape[1] - 1)])
        found = torch.cat([true[:, :LEAD_IN], outputs[:, LEAD_IN - 1 :]], 1)
        both = (task.positions(rows)[:, LEAD_IN - 1 :] for rows in (found, true))
        return scores(data, standing, *both)

    study.fit(network, losses(), args.steps)
    return {name: roll_out(turn) for name, turn in HEADINGS.items()}


def baselines(data: rotfeat.Dataset, standing: Tensor, frames: int) -> dict[str, list[Scores]]:
    task = Task(data, "gf", frames)
    batch = task.batch(list(range(len(task.test))), True, torch.tensor(0.0))
    true = task.positions(batch)[:, LEAD_IN - 1 :]
    facing = [task.train_facing[index]["steady_heading"] for index in range(len(task.train))]
    folded = np.array([h - np.round(h[0] / (np.pi / 2)) * np.pi / 2 for h in facing])
    print(
        f"{len(task.train.clips)} clips to train on, with {len(task.train):,} windows;",
        f"{np.mean(np.cos(folded) < -np.sqrt(0.5)):.1%} of their frames face within 45° of -z;",
        f"{len(task.test)} rollouts from",
        f"{sum(clip.frames >= task.test.length for clip in task.test.clips)} held-out clips",
    )
    return {
        "the recording": [scores(data, standing, true, true)],
        "holding the pose": [scores(data, standing, true[:, :1].expand_as(true), true)],
    }


def print_scores(rows: dict[str, list[Scores]], frames: int) -> None:
    """Errors are medians over the rollouts, which one that diverges cannot swamp."""
    horizons = [seconds for seconds in HORIZONS_S if seconds * FPS <= frames]

    def figures(found: Scores) -> list[float]:
        errors = [np.median(found["error"][:, round(s * FPS) - 1]) for s in horizons]
        skate = found["skate"].sum() / max(len(found["skate"]), 1)
        return [*errors, skate, 100 * found["diverged"].mean(), 100 * found["frozen"].mean()]

    def cells(seeds: list[Scores]) -> list[str]:
        columns = zip(*map(figures, seeds), strict=True)
        return [study.spread(own, 0) if len(own) > 1 else f"{own[0]:.0f}" for own in columns]

    study.print_table(
        ["", *(f"{seconds:g} s" for seconds in horizons), "skate", "diverged %", "frozen %"],
        ([name, *cells(seeds)] for name, seeds in rows.items()),
    )


def plot(results: dict[str, dict[str, list[Scores]]], held: Scores, path: Path) -> None:
    figure = Figure(figsize=(10, 3.6), layout="constrained")
    seconds = np.arange(1, held["error"].shape[1] + 1) / FPS
    for axes, (name, rows) in zip(figure.subplots(1, 2, sharey=True), results.items(), strict=True):
        for arm, seeds in rows.items():
            curves = [np.median(seed["error"], 0) for seed in seeds]
            study.draw_seeds(axes, seconds, curves, arm, ARMS[arm][1])
        axes.plot(
            seconds, np.median(held["error"], 0), "--", color="grey", label="holding the pose"
        )
        axes.set(title=name, xlabel="horizon (s)", xscale="log", yscale="log")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_major_formatter("{x:g}")
    figure.axes[0].set_ylabel("median world joint error (cm)")
    figure.axes[0].legend()
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = study.parser(__doc__, "rollouts", steps=1_300, takes_clips=True)
    parser.add_argument("--seconds", type=float, default=10, help="of each rollout")
    parser.add_argument("--residual", action="store_true", help="predict each frame's change")
    args = parser.parse_args()
    files, frames = [f for f, _ in study.humanoids(args.clips, FPS).values()], args.seconds * FPS
    with tempfile.TemporaryDirectory() as folder:
        result = rotfeat.extract(
            files,
            folder,
            retarget="humanoid",
            scale=100,
            fps=FPS,
            ground=True,
            features=["gf", "dif", "dim", "steady"],
            rotations="6d",
            with_="contacts",
            scope="dataset",
            split=(60, 0, 40),
        )
        print(f"DIM's direction clears the clips by {result['groups'][0]['clearance_deg']}°")
        data = rotfeat.Dataset(folder)
        case = data, standing_heights(data), round(frames)
        known = baselines(*case)
        runs = study.run_all(partial(run, *case, args), ARMS, args.jobs)
    results = {
        name: {arm: [seed[name] for seed in seeds] for arm, seeds in runs.items()}
        for name in HEADINGS
    }
    for name, rows in results.items():
        print(name)
        print_scores(known | rows, round(frames))
    plot(results, known["holding the pose"][0], args.plot)


if __name__ == "__main__":
    main()
