"""Zhou et al., section 5.2: a PointNet finds the rotation between two copies of a point cloud."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import study
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from turns import IDENTITIES, random_rotations

from rotfeat.torch import geodesic, to_matrix

# The mean and the greatest error, in degrees.
PAPER = {
    "6d": (2.85, 179.83),
    "5d": (4.78, 179.87),
    "quat": (9.03, 179.66),
    "rotvec": (11.93, 179.7),
    "euler": (14.13, 179.67),
}
TRAIN_SHAPES, TEST_SHAPES, TEST_TURNS = 2290, 400, 100
# A step takes this many shapes, and each under this many rotations.
BATCH_SHAPES, BATCH_TURNS = 8, 8
FEATURES, HIDDEN = 64, 128
# An aeroplane's nose, tail and fin, and on each side its wing tip, engine and tailplane.
LANDMARKS = torch.tensor(
    [
        [0.0, 0.0, 1.0],
        [0.0, 0.0, -1.0],
        [0.0, 0.45, -0.9],
        *([side * 0.9, 0.05, -0.15] for side in (-1, 1)),
        *([side * 0.35, -0.15, 0.25] for side in (-1, 1)),
        *([side * 0.3, 0.05, -0.9] for side in (-1, 1)),
    ]
)
STRETCH, JITTER = 0.25, 0.03


def aeroplanes(count: int) -> Tensor:
    """(shape, point, 3). Each is stretched along each axis, and each point is moved a little."""
    stretched = LANDMARKS * (1 + STRETCH * (2 * torch.rand(count, 1, 3) - 1))
    points = stretched + JITTER * torch.randn_like(stretched)
    return points - points.mean(1, keepdim=True)


def run(steps: int, arm: str, seed: int) -> NDArray[Any]:
    """The error in degrees for each test shape under each of its turns."""
    torch.manual_seed(1000)
    train, test = aeroplanes(TRAIN_SHAPES), aeroplanes(TEST_SHAPES)
    test_turns = random_rotations(TEST_SHAPES * TEST_TURNS).unflatten(0, (TEST_SHAPES, -1))
    torch.manual_seed(seed)
    each_point = nn.Sequential(nn.Linear(3, 32), nn.LeakyReLU(), nn.Linear(32, FEATURES))
    head = study.perceptron(2 * FEATURES, HIDDEN, len(IDENTITIES[arm]))

    def found(clouds: Tensor, turns: Tensor) -> Tensor:
        """`turns` is (shape, turn, 3, 3)."""
        targets = each_point(clouds[:, None] @ turns.mT).max(2).values
        references = each_point(clouds[:, None]).max(2).values.expand_as(targets)
        return to_matrix(head(torch.cat([references, targets], -1)), arm)

    def losses() -> Iterator[Tensor]:
        while True:
            batches = random_rotations(64_000).unflatten(0, (-1, BATCH_SHAPES, BATCH_TURNS))
            for turns in batches:
                clouds = train[torch.randint(TRAIN_SHAPES, (BATCH_SHAPES,))]
                yield (found(clouds, turns) - turns).square().sum((-2, -1)).mean()

    study.fit(nn.ModuleList([each_point, head]), losses(), steps)
    with torch.no_grad():
        return geodesic(found(test, test_turns), test_turns).rad2deg().flatten().numpy()


def main() -> None:
    args = study.parser(__doc__, "point_clouds", steps=14_000, takes_clips=False).parse_args()
    errors = study.run_all(partial(run, args.steps), IDENTITIES, args.jobs)
    study.print_errors("°", errors, PAPER)
    for arm, seeds in errors.items():
        print(f"{arm}: {study.spread([100 * (seed > 25).mean() for seed in seeds], 2)}% over 25°")
    study.plot_percentiles(errors, "error (degrees)", args.plot)


if __name__ == "__main__":
    main()
