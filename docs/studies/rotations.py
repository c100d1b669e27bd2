"""Zhou et al., section 5.1: can a small network map a rotation matrix to each representation?"""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import study
import torch
from decoders import DECODERS, from_rotvec
from numpy.typing import NDArray
from torch import Tensor
from torch.nn.functional import normalize

# isort: split
from loader import load_clip

PAPER_MEAN_DEG = {"6d": 0.49, "5d": 0.49, "quat": 3.32, "rotvec": 3.69, "euler": 6.98}
PAPER_MAX_DEG = {"6d": 1.98, "5d": 1.99, "quat": 179.93, "rotvec": 179.22, "euler": 179.95}


def decoder_gap(clips: Path) -> float:
    """The most that any decoded column of rotfeat's differs from its `matrix` column."""
    gap = 0.0
    with tempfile.TemporaryDirectory() as scratch:
        flags = "-q", "--features=gf", f"--rotations=matrix,{','.join(DECODERS)}"
        for file in study.extract(clips, scratch, *flags).glob("frames/**/*.parquet"):
            clip = load_clip(file)
            for column in ("joint_rot", "gf_root_rot"):
                expected = torch.from_numpy(clip[f"{column}_matrix"])
                for name, (decode, _) in DECODERS.items():
                    found = decode(torch.from_numpy(clip[f"{column}_{name}"])).flatten(-2)
                    gap = max(gap, float((found - expected).abs().max()))
    return gap


def random_rotations(count: int) -> Tensor:
    """A uniform axis and a uniform angle, as in the paper."""
    return from_rotvec(normalize(torch.randn(count, 3)) * torch.rand(count, 1) * torch.pi)


def run(steps: int, arm: str, seed: int) -> NDArray[Any]:
    """The error in degrees on each test rotation."""
    decode, identity = DECODERS[arm]
    torch.manual_seed(1000)
    test = random_rotations(100_000)
    torch.manual_seed(seed)
    network = study.perceptron(9, 128, len(identity))

    def squared_errors(rotations: Tensor) -> Tensor:
        return (decode(network(rotations.flatten(1))) - rotations).square().sum((1, 2))

    def losses() -> Iterator[Tensor]:
        while True:
            for batch in random_rotations(64_000).split(64):
                yield squared_errors(batch).mean()

    study.fit(network, losses(), steps)
    # Matrices an angle θ apart are 2√2 sin(θ/2) apart, which stays accurate for small θ.
    sines = (squared_errors(test).detach() / 8).sqrt().clamp_max(1)
    return (2 * sines.asin()).rad2deg().numpy()


def main() -> None:
    args = study.arguments(__doc__, "rotations", steps=40_000, needs_clips=False)
    gap = decoder_gap(args.clips)
    if gap > 1e-5:
        raise SystemExit(f"the decoders differ from rotfeat's columns by {gap:.0e}")
    print(f"the decoders agree with rotfeat's columns within {gap:.0e}")
    errors = study.run_all(partial(run, args.steps), DECODERS)
    study.print_table(
        ["representation", "mean °", "the paper's", "max °", "the paper's"],
        (
            [
                f"`{arm}`",
                study.spread([seed.mean() for seed in seeds], 2),
                PAPER_MEAN_DEG[arm],
                study.spread([seed.max() for seed in seeds], 1),
                PAPER_MAX_DEG[arm],
            ]
            for arm, seeds in errors.items()
        ),
    )
    study.plot_percentiles(errors, "error (degrees)", args.plot)


if __name__ == "__main__":
    main()
