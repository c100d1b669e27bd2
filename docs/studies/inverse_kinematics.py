"""Zhou et al., section 5.3: a network predicts joint rotations from joint positions."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import study
import torch
from numpy.typing import NDArray
from torch import Tensor
from turns import IDENTITIES, about_y

from rotfeat.torch import to_matrix

# The mean and the greatest error, in centimetres.
PAPER = {
    "6d": (1.9, 28.7),
    "5d": (2.0, 33.3),
    "quat": (3.3, 87.1),
    "rotvec": (3.0, 120.0),
    "euler": (2.7, 48.7),
}
FPS, BATCH, TRAIN_SHARE = 60, 128, 0.65


@dataclass
class Skeleton:
    parents: list[int]
    offsets: NDArray[Any]

    def positions(self, rotations: Tensor) -> Tensor:
        """The joints' positions from the root, given every rotation with the root's first."""
        world = list(rotations.unbind(1))
        for joint, parent in enumerate(self.parents[1:], 1):
            world[joint] = world[parent] @ world[joint]
        above = torch.stack([world[parent] for parent in self.parents[1:]], 1)
        bones = (above * torch.from_numpy(self.offsets[1:, None])).sum(-1).unbind(1)
        places = [torch.zeros(3)]
        for parent, bone in zip(self.parents[1:], bones, strict=True):
            places.append(places[parent] + bone)
        return torch.stack(places[1:], 1)


def split_of(name: str) -> str:
    """As `rotfeat extract --split 65,0,35` places a file."""
    point = int.from_bytes(hashlib.sha256(name.encode()).digest()[:8], "big") / 2**64
    return "train" if point < TRAIN_SHARE else "test"


def run(
    skeleton: Skeleton, poses: dict[str, NDArray[Any]], steps: int, arm: str, seed: int
) -> dict[str, NDArray[Any]]:
    """For each split, the mean joint error in centimetres of each pose, under a random turn."""
    identity = IDENTITIES[arm]
    train, count = torch.from_numpy(poses["train"]), len(skeleton.parents)
    # As in the paper, the joints next to the hips weigh ten times as much.
    size, weights = train.std(), torch.tensor([1.0 + 9 * (p == 0) for p in skeleton.parents[1:]])
    torch.manual_seed(seed)
    network = study.perceptron(3 * (count - 1), 512, count * len(identity))

    def misses(positions: Tensor) -> Tensor:
        positions = positions @ about_y(2 * torch.pi * torch.rand(len(positions)))
        output = network(positions.flatten(1) / size).unflatten(1, (count, -1))
        # Every arm starts near the rest pose.
        return skeleton.positions(to_matrix(output + identity, arm)) - positions

    def losses() -> Iterator[Tensor]:
        while True:
            miss = misses(train[torch.randint(len(train), (BATCH,))]) / size
            yield (miss.square().sum(-1) * weights).mean()

    @torch.no_grad()
    def errors(split: NDArray[Any]) -> NDArray[Any]:
        torch.manual_seed(1000)
        batches = torch.from_numpy(split).split(2048)
        return (
            torch.cat([misses(batch).square().sum(-1).sqrt() for batch in batches]).mean(1).numpy()
        )

    study.fit(network, losses(), steps)
    return {name: errors(split) for name, split in poses.items()}


def main() -> None:
    args = study.parser(__doc__, "inverse_kinematics", steps=5_000, takes_clips=True).parse_args()
    trials, poses = study.humanoids(args.clips, FPS), {}
    for split in ("train", "test"):
        own = [takes for name, (_, takes) in trials.items() if split_of(name) == split]
        copies = [
            copy.positions for takes in own for take in takes for copy in (take, take.mirror())
        ]
        poses[split] = np.concatenate([points[:, 1:] - points[:, :1] for points in copies])
        print(
            f"{split}: {len(own)} trials, and {len(poses[split]):,} poses with their mirror images"
        )
    first = next(iter(trials.values()))[1][0]
    skeleton = Skeleton(first.parents, first.offsets)
    results = study.run_all(partial(run, skeleton, poses, args.steps), IDENTITIES, args.jobs)
    errors = {arm: [seed["test"] for seed in seeds] for arm, seeds in results.items()}
    study.print_errors("cm", errors, PAPER)
    for arm, seeds in results.items():
        print(
            f"{arm} on the train split:", study.spread([seed["train"].mean() for seed in seeds], 2)
        )
    study.plot_percentiles(errors, "mean joint error of a pose (cm)", args.plot)


if __name__ == "__main__":
    main()
