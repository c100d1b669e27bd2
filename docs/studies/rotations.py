"""Zhou et al., section 5.1: can a small network map a rotation matrix to each representation?"""

from collections.abc import Iterator
from functools import partial
from typing import Any

import study
import torch
from numpy.typing import NDArray
from torch import Tensor
from turns import IDENTITIES, random_rotations

from rotfeat.torch import geodesic, to_matrix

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
    torch.manual_seed(1000)
    test = random_rotations(100_000)
    torch.manual_seed(seed)
    network = study.perceptron(9, 128, len(IDENTITIES[arm]))

    def found(rotations: Tensor) -> Tensor:
        return to_matrix(network(rotations.flatten(1)), arm)

    def losses() -> Iterator[Tensor]:
        while True:
            for batch in random_rotations(64_000).split(64):
                yield (found(batch) - batch).square().sum((1, 2)).mean()

    study.fit(network, losses(), steps)
    return geodesic(found(test), test).detach().rad2deg().numpy()


def main() -> None:
    args = study.parser(__doc__, "rotations", steps=40_000, takes_clips=False).parse_args()
    errors = study.run_all(partial(run, args.steps), IDENTITIES, args.jobs)
    study.print_errors("°", errors, PAPER)
    study.plot_percentiles(errors, "error (degrees)", args.plot)


if __name__ == "__main__":
    main()
