"""Ma et al., section 5.1: one auto-conditioned recurrent network on GF, DIF and DIM."""

import subprocess
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import study
import torch
from decoders import about_y
from matplotlib.figure import Figure
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.utils.data import DataLoader

# isort: split
from loader import Clip, Windows, load_clip
from predictions_to_bvh import write_bvh

FPS = 60
# In frames: the truth that a rollout starts from, its length, and where errors are tabled.
PREFIX, FUTURE, HORIZONS = 20, 60, (6, 15, 30, 60)
# Training feeds this many frames of truth, then as many of the network's own, in turn.
CONDITION = 5
ARMS = {"gf": study.COLOURS[4], "dif": study.COLOURS[2], "dim": study.COLOURS[0]}


def columns_of(arm: str) -> list[str]:
    names = ["root_vel", "joint_pos", "end_pos"] + ([] if arm == "gf" else ["heading_rate"])
    return [f"{arm}_{name}" for name in names]


def joined(columns: dict[str, Any]) -> Tensor:
    """(batch, frames, values)."""
    return torch.cat([torch.as_tensor(x).reshape(*x.shape[:2], -1) for x in columns.values()], -1)


class Network(nn.Module):
    def __init__(self, width: int) -> None:
        super().__init__()
        self.cell, self.head = nn.GRUCell(width, 256), nn.Linear(256, width)

    def forward(self, truth: Tensor, is_fed: list[bool]) -> Tensor:
        """Predicts frames 1 on, each from the true frame before it if that is fed."""
        state, frames = None, [truth[:, 0]]
        for index, fed in enumerate(is_fed):
            frame = truth[:, index] if fed else frames[-1]
            state = self.cell(frame, state)
            frames.append(frame + 0.1 * self.head(state))
        return torch.stack(frames[1:], 1)


def test_windows(dataset: Path) -> Clip:
    """Every column, unnormalised, as (window, frame, ...); and whether its clip is acrobatic."""
    windows = Windows(dataset, ["root_pos"], PREFIX + FUTURE, stride=10, split="test")
    clips = [load_clip(file) for file in windows.files]
    for clip in clips:
        # At some time the body's up axis is over 60° from the vertical.
        tilts = clip["gf_root_rot_6d"][:, 4].min() < 0.5
        clip["acrobatic"] = np.full(len(clip["frame"]), tilts)
    return {
        name: np.stack([clips[i][name][at : at + windows.length] for i, at in windows.starts])
        for name in clips[0]
    }


def turn(vectors: NDArray[Any], angles: NDArray[Any]) -> NDArray[Any]:
    """(window, frame, ..., 3) turned about Y by (window, frame) angles."""
    matrices = about_y(torch.from_numpy(angles).float()).numpy()
    return np.asarray(np.einsum("wfij,wf...j->wf...i", matrices, vectors))


def turned(windows: Clip, angle: float) -> Clip:
    """What rotfeat writes for the clips turned about Y: of dif and dim, only headings change."""
    angles = np.full(windows["frame"].shape, angle, np.float32)
    vectors = {name: turn(windows[name], angles) for name in ["root_pos", *columns_of("gf")]}
    return windows | vectors | {n: windows[n] + angle for n in ("dif_heading", "dim_heading")}


def world_errors(arm: str, truth: Clip, future: Clip) -> NDArray[Any]:
    """(window, frame): the mean distance of the joints from their true world positions."""
    heading = np.zeros(future[f"{arm}_root_vel"].shape[:2], np.float32)
    if arm != "gf":
        start = truth[f"{arm}_heading"][:, PREFIX - 1, None]
        heading = start + future[f"{arm}_heading_rate"].cumsum(1) / FPS
    steps = turn(future[f"{arm}_root_vel"], heading) / FPS
    root = truth["root_pos"][:, PREFIX - 1, None] + steps.cumsum(1)
    joints = root[:, :, None] + turn(future[f"{arm}_joint_pos"], heading)
    true_joints = (truth["root_pos"][:, :, None] + truth["gf_joint_pos"])[:, PREFIX:]
    return np.asarray(np.linalg.norm(joints - true_joints, axis=-1).mean(-1))


def subsets(truth: Clip, errors: NDArray[Any], on_turned: NDArray[Any]) -> Clip:
    """The mean error at each horizon, for each part of the test set that has any windows."""
    acrobatic = truth["acrobatic"][:, 0]
    parts = {
        "ordinary clips": errors[~acrobatic],
        "acrobatic clips": errors[acrobatic],
        "all clips": errors,
        "all clips, turned": on_turned,
        "near facing's pole": errors[truth["dif_clearance_deg"][:, PREFIX:].min(1) < 20],
    }
    return {f"{name} ({len(part)})": part.mean(0) for name, part in parts.items() if len(part)}


def run(dataset: Path, steps: int, arm: str, seed: int) -> tuple[Clip, Clip]:
    """The errors, and the rollout that comes nearest to facing's pole."""
    torch.manual_seed(seed)
    train = Windows(dataset, columns_of(arm), length=51)
    widths = [len(mean) for mean in train.mean.values()]
    network = Network(sum(widths))
    in_turn = [frame // CONDITION % 2 == 0 for frame in range(train.length - 1)]

    def losses() -> Iterator[Tensor]:
        loader: DataLoader[Any] = DataLoader(train, 32, shuffle=True)  # type: ignore[arg-type]
        for batch in map(joined, study.endless(loader)):
            yield (network(batch, in_turn) - batch[:, 1:]).square().mean()

    @torch.no_grad()
    def roll_out(truth: Clip) -> Clip:
        prefix = joined(train.normalise(truth))[:, :PREFIX]
        frames = network(prefix, [True] * PREFIX + [False] * (FUTURE - 1))[:, -FUTURE:]
        parts = zip(train.mean, frames.split(widths, -1), strict=True)
        shaped = {n: x.numpy().reshape(-1, FUTURE, *truth[n].shape[2:]) for n, x in parts}
        return train.denormalise(shaped)

    study.fit(network, losses(), steps)
    truth = test_windows(dataset)
    future = roll_out(truth)
    others = (turned(truth, quarters * np.pi / 2) for quarters in (1, 2, 3))
    on_turned = np.concatenate([world_errors(arm, other, roll_out(other)) for other in others])
    hardest = {name: rows[nearest_pole(truth)] for name, rows in future.items()}
    return subsets(truth, world_errors(arm, truth, future), on_turned), hardest


def nearest_pole(truth: Clip) -> int:
    return int(truth["dif_clearance_deg"][:, PREFIX + FUTURE // 2].argmin())


def compare_as_bvh(dataset: Path, truth: Clip, rollout: Clip) -> None:
    """Restores the rollout and its truth from one shared frame on, and compares the files."""
    window = {name: rows[nearest_pole(truth), PREFIX - 1 :] for name, rows in truth.items()}
    like = dataset / "frames" / f"{window['clip'][0]}.parquet"
    real = {name: window[name] for name in rollout}
    generated = {name: np.concatenate([real[name][:1], rollout[name]]) for name in rollout}
    files = [write_bvh(x, n, like, dataset) for n, x in (("real", real), ("generated", generated))]
    subprocess.run(["rotfeat", "compare", *files, "--up=y", "--skip-frames=0"], check=True)
    one = {name: rows[nearest_pole(truth), None] for name, rows in truth.items()}
    error = world_errors("dim", one, {name: rows[None] for name, rows in rollout.items()}).mean()
    print(f"That is {window['clip'][0]} from {window['time'][0]:.2f} s, in the file's units.")
    print(f"The raw rollout's mean error is {error / study.CM_PER_UNIT:.2f}, or {error:.1f} cm.")


def describe(dataset: Path) -> None:
    train = Windows(dataset, ["dif_heading_rate", "dim_heading_rate"], 1)
    clearances = np.concatenate([load_clip(file)["dif_clearance_deg"] for file in train.files])
    print(f"train: {len(train)} frames, {(clearances < 20).mean():.1%} near facing's pole")
    for name, scale in train.scale.items():
        peak = max(np.abs(clip[name]).max() for clip in train.clips)
        print(f"{name}: deviation {scale[0]:.2f} rad/s, peak {peak:.0f} deviations")


def plot(errors: dict[str, list[Clip]], path: Path) -> None:
    figure = Figure(figsize=(10, 3.2), layout="constrained")
    parts = [part for part in errors["gf"][0] if not part.startswith("all clips (")]
    for axes, part in zip(figure.subplots(1, len(parts), sharey=True), parts, strict=True):
        for arm, colour in ARMS.items():
            seeds = [seed[part] for seed in errors[arm]]
            study.draw_seeds(axes, np.arange(1, FUTURE + 1) / FPS, seeds, arm.upper(), colour)
        axes.set(title=part.split(" (")[0], xlabel="horizon (s)")
    figure.axes[0].set_ylabel("world joint error (cm)")
    figure.axes[0].legend()
    figure.savefig(path, dpi=110)


def main() -> None:
    args = study.arguments(__doc__, "directions", steps=2_000, needs_clips=True)
    with tempfile.TemporaryDirectory() as scratch:
        flags = f"--fps={FPS}", "--with=end-sites", "--rotations=6d", "--scope=dataset"
        dataset = study.extract(args.clips, scratch, *flags, study.CENTIMETRES, study.SPLIT)
        describe(dataset)
        results = study.run_all(partial(run, dataset, args.steps), ARMS)
        errors = {arm: [seed[0] for seed in seeds] for arm, seeds in results.items()}
        truth = test_windows(dataset)
        # A floor for any learner: the root keeps its velocity and the body its pose.
        last = {n: truth[n][:, PREFIX - 1, None].repeat(FUTURE, 1) for n in columns_of("gf")}
        coasting = world_errors("gf", truth, last)
        coasting_parts = subsets(truth, coasting, np.tile(coasting, (3, 1)))
        rows = []
        for part, curve in coasting_parts.items():
            for arm, seeds in errors.items():
                cells = [study.spread([seed[part][h - 1] for seed in seeds], 1) for h in HORIZONS]
                rows.append([part if arm == "gf" else "", arm.upper(), *cells])
            rows.append(["", "coasting", *(f"{curve[h - 1]:.1f}" for h in HORIZONS)])
        study.print_table(["test windows", "", *(f"{h / FPS:g} s" for h in HORIZONS)], rows)
        plot(errors, args.plot)
        compare_as_bvh(dataset, truth, results["dim"][0][1])


if __name__ == "__main__":
    main()
