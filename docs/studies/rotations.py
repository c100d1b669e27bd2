"""Zhou et al., section 5.1: can a small network map a rotation matrix to each representation?"""

from collections.abc import Iterator
from functools import partial
from typing import Any

import study
import torch
from decoders import DECODERS, degrees_apart, random_rotations
from numpy.typing import NDArray
from torch import Tensor

# The mean and the greatest error, in degrees.
PAPER = {
    "6d": (0.49, 1.98),
    "5d": (0.49, 1.99),
    "quat": (3.32, 179.93),
    "rotvec": (3.69, 179.22),
    "euler": (6.98, 179.95),
}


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
    return degrees_apart(squared_errors(test)).numpy()


def main() -> None:
    args = study.arguments(__doc__, "rotations", steps=40_000, takes_clips=False)
    errors = study.run_all(partial(run, args.steps), DECODERS)
    study.print_errors("°", errors, PAPER)
    study.plot_percentiles(errors, "error (degrees)", args.plot)


if __name__ == "__main__":
    main()
