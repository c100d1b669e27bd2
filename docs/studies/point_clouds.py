"""Zhou et al., section 5.2: a PointNet finds the rotation between two copies of a point cloud."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import study
import torch
from decoders import DECODERS, degrees_apart, random_rotations
from numpy.typing import NDArray
from torch import Tensor, nn

# The mean and the greatest error, in degrees.
PAPER = {
    "6d": (2.85, 179.83),
    "5d": (4.78, 179.87),
    "quat": (9.03, 179.66),
    "rotvec": (11.93, 179.7),
    "euler": (14.13, 179.67),
}
TRAIN_SHAPES, TEST_SHAPES, TEST_TURNS, POINTS, BATCH = 2290, 400, 25, 64, 32
# The centre and the half size of an aeroplane's body, wings, tailplane and fin. Its nose is at +z.
PARTS = torch.tensor(
    [
        [[0.0, 0.0, 0.0], [0.08, 0.08, 1.0]],
        [[0.0, -0.03, 0.15], [0.9, 0.01, 0.15]],
        [[0.0, 0.05, -0.85], [0.3, 0.01, 0.08]],
        [[0.0, 0.25, -0.85], [0.01, 0.2, 0.1]],
    ]
)
SHARES = torch.tensor([0.35, 0.4, 0.12, 0.13])


def aeroplanes(count: int) -> Tensor:
    """(shape, point, 3): boxes whose places and sizes vary by a third, with swept wings."""
    parts = PARTS * (1 + (2 * torch.rand(count, *PARTS.shape) - 1) / 3)
    chosen = parts[torch.arange(count)[:, None], SHARES.expand(count, -1).multinomial(POINTS, True)]
    points = chosen[:, :, 0] + chosen[:, :, 1] * (2 * torch.rand(count, POINTS, 3) - 1)
    points[..., 2] -= 0.6 * torch.rand(count, 1) * points[..., 0].abs()
    return points - points.mean(1, keepdim=True)


def run(steps: int, arm: str, seed: int) -> NDArray[Any]:
    """The error in degrees for each test shape under each of its turns."""
    decode, identity = DECODERS[arm]
    torch.manual_seed(1000)
    train, test = aeroplanes(TRAIN_SHAPES), aeroplanes(TEST_SHAPES)
    test_turns = random_rotations(TEST_SHAPES * TEST_TURNS).split(TEST_SHAPES)
    torch.manual_seed(seed)
    each_point = nn.Sequential(
        nn.Linear(3, 32), nn.LeakyReLU(), nn.Linear(32, 64), nn.LeakyReLU(), nn.Linear(64, 128)
    )
    head = study.perceptron(2 * 128, 256, len(identity))

    def squared_errors(clouds: Tensor, turns: Tensor) -> Tensor:
        pairs = torch.stack([clouds, clouds @ turns.mT], 1)
        found = decode(head(each_point(pairs).max(2).values.flatten(1)))
        return (found - turns).square().sum((1, 2))

    def losses() -> Iterator[Tensor]:
        while True:
            clouds = train[torch.randint(TRAIN_SHAPES, (BATCH,))]
            yield squared_errors(clouds, random_rotations(BATCH)).mean()

    study.fit(nn.ModuleList([each_point, head]), losses(), steps)
    return torch.cat([degrees_apart(squared_errors(test, turns)) for turns in test_turns]).numpy()


def main() -> None:
    args = study.arguments(__doc__, "point_clouds", steps=4_000, takes_clips=False)
    errors = study.run_all(partial(run, args.steps), DECODERS)
    study.print_errors("°", errors, PAPER)
    study.plot_percentiles(errors, "error (degrees)", args.plot)


if __name__ == "__main__":
    main()
