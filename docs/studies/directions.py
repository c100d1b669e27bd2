"""After Ma et al., section 5.1: which features let a small model predict motion best?"""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import prediction
import study
import torch
from matplotlib.figure import Figure
from prediction import FPS, FUTURE, PAST, Array, Windows

import rotfeat

FOLDS, MARGIN_DEG = 5, 20
# In frames.
HORIZONS = (3, 15)
SETS = {
    "gf": study.COLOURS[4],
    "dif": study.COLOURS[2],
    "dim": study.COLOURS[0],
    "steady": "#CC79A7",
}


@dataclass
class Case:
    """Each feature set's windows, and which of them are trained on and tested on in each turn."""

    windows: dict[str, Windows]
    turns: list[tuple[Array, Array]]

    def errors(self, learner: prediction.Learner, features: str) -> Array:
        """(window, frame), and NaN where a window is never tested."""
        windows = self.windows[features]
        errors = np.full((len(windows.values), FUTURE), np.nan)
        for train, test in self.turns:
            errors[test] = windows.errors(windows.predicted(learner, train, test), test)
        return errors


def run(case: Case, steps: int, features: str, seed: int) -> Array:
    torch.manual_seed(seed)
    return case.errors(partial(prediction.network, steps), features)


def tilt_deg(motion: rotfeat.Motion) -> float:
    """The most that the hips ever lean from upright."""
    return float(np.degrees(np.arccos(motion.rotations("matrix")[:, 0, 4].min().clip(-1, 1))))


def is_walk(motion: rotfeat.Motion) -> bool:
    speed = np.linalg.norm(np.diff(motion.positions[:, 0, ::2], axis=0), axis=1).mean() * FPS
    return tilt_deg(motion) < 30 and 50 < speed < 200


def direction_of(files: list[Path], how: str) -> list[float]:
    group = rotfeat.choose_direction(files, direction=how, scope="dataset")["groups"][0]
    print(f"{how} on {len(files)} clips: {group['direction']}, clearance {group['clearance_deg']}°")
    return list(group["direction"])


def report(case: Case, parts: dict[str, Array], steps: int, jobs: int) -> dict[str, Array]:
    """Prints the table, and gives the linear learner's errors."""
    linear = {features: case.errors(prediction.ridge, features) for features in SETS}
    rows = {"coasting": [case.errors(prediction.coast, "gf")]}
    rows |= {f"ridge, {features}": [errors] for features, errors in linear.items()}
    networks = study.run_all(partial(run, case, steps), SETS, jobs)
    rows |= {f"network, {features}": seeds for features, seeds in networks.items()}

    def cell(seeds: list[Array], part: Array, horizon: int) -> str:
        means = [errors[part, horizon - 1].mean() for errors in seeds]
        return study.spread(means, 1) if len(means) > 1 else f"{means[0]:.1f}"

    columns = [(name, part, h) for h in HORIZONS for name, part in parts.items() if part.any()]
    print(*(f"{name}: {part.sum():,} windows;" for name, part in parts.items()))
    study.print_table(
        ["", *(f"{name}, {horizon / FPS:g} s" for name, _, horizon in columns)],
        ([name, *(cell(seeds, *column[1:]) for column in columns)] for name, seeds in rows.items()),
    )
    return linear | {"coasting": rows["coasting"][0]}


def plot(errors: dict[str, Array], parts: dict[str, Array], path: Path) -> None:
    figure = Figure(figsize=(10, 3.2), layout="constrained")
    for axes, (name, part) in zip(
        figure.subplots(1, len(parts), sharey=True), parts.items(), strict=True
    ):
        for arm, colour in (SETS | {"coasting": "grey"}).items():
            axes.plot(np.arange(1, FUTURE + 1) / FPS, errors[arm][part].mean(0), colour, label=arm)
        axes.set(title=name, xlabel="horizon (s)")
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("world joint error of ridge (cm)")
    figure.axes[0].legend()
    figure.savefig(path, dpi=110)


def main() -> None:
    args = study.parser(__doc__, "directions", steps=1_000, takes_clips=True).parse_args()
    trials = [(file, takes[0]) for file, takes in study.humanoids(args.clips, FPS).values()]
    # In order of tilt, so that every fold has its share of the acrobatics.
    trials = sorted((t for t in trials if len(t[1]) >= PAST + FUTURE), key=lambda t: tilt_deg(t[1]))

    def with_direction(direction: list[float]) -> tuple[dict[str, Windows], dict[str, Array]]:
        clips = [motion.features(direction, features=list(SETS)) for _, motion in trials]
        lowest = {
            s: prediction.cut([c[f"{s}_clearance_deg"] for c in clips]).min(1)
            for s in ("dif", "dim")
        }
        return {s: Windows.of(clips, s) for s in SETS}, {
            s: x < MARGIN_DEG for s, x in lowest.items()
        }

    clip = prediction.cut([np.full(len(m), number) for number, (_, m) in enumerate(trials)])[:, 0]
    is_acrobatic = np.array([tilt_deg(motion) > 60 for _, motion in trials])
    acrobatic, folds = is_acrobatic[clip], clip % FOLDS
    print(f"{len(trials)} clips, {is_acrobatic.sum()} of them acrobatic")

    windows, near_pole = with_direction(direction_of([file for file, _ in trials], "auto"))
    parts = {"ordinary": ~acrobatic, "acrobatic": acrobatic, "facing's pole": near_pole["dif"]}
    turns = [(folds != fold, folds == fold) for fold in np.unique(folds)]
    plot(report(Case(windows, turns), parts, args.steps, args.jobs), parts, args.plot)

    walks = [file for file, motion in trials if is_walk(motion)]
    windows, near_pole = with_direction(direction_of(walks, "search"))
    parts = {
        "acrobatic": acrobatic,
        "facing's pole": near_pole["dif"] & acrobatic,
        "dim's pole": near_pole["dim"] & acrobatic,
    }
    report(Case(windows, [(~acrobatic, acrobatic)]), parts, args.steps, args.jobs)


if __name__ == "__main__":
    main()
