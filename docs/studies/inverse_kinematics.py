"""Zhou et al., section 5.3: a network predicts joint rotations from joint positions."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import study
import torch
from decoders import DECODERS, about_y
from numpy.typing import NDArray
from torch import Tensor

# isort: split
from loader import Windows, load_clip, read_footer

PAPER_MEAN_CM = {"6d": 1.9, "5d": 2.0, "quat": 3.3, "rotvec": 3.0, "euler": 2.7}
PAPER_MAX_CM = {"6d": 28.7, "5d": 33.3, "quat": 87.1, "rotvec": 120.0, "euler": 48.7}
BATCH = 128


class Poses:
    """Every frame of a split: positions relative to the root, and its performer's bones."""

    def __init__(self, dataset: Path, split: str) -> None:
        files = Windows(dataset, ["gf_joint_pos"], 1, split=split).files
        clips = [load_clip(file, ["gf_joint_pos"])["gf_joint_pos"] for file in files]
        footers = [read_footer(file) for file in files]
        lengths = torch.tensor([len(clip) for clip in clips])
        self.positions = torch.from_numpy(np.concatenate(clips))
        self.offsets = torch.tensor([f["offsets"] for f in footers]).repeat_interleave(lengths, 0)
        self.body_axes = torch.tensor(footers[0]["body_axes"]).view(3, 3)
        self.parents: list[int] = footers[0]["parents"]

    def turned(self, frames: Tensor) -> Tensor:
        """These frames, each turned about Y at random."""
        return self.positions[frames] @ about_y(2 * torch.pi * torch.rand(len(frames)))

    def forward_kinematics(self, rotations: Tensor, frames: Tensor) -> Tensor:
        """`rotations` holds the root's `g`, and then each joint's."""
        g, *local = rotations.unbind(1)
        world = {-1: g @ self.body_axes.T}
        for joint, parent in enumerate(self.parents):
            world[joint] = world[parent] @ local[joint]
        above = torch.stack([world[parent] for parent in self.parents], 1)
        bones = (above * self.offsets[frames, :, None]).sum(-1).unbind(1)
        positions = {-1: torch.zeros(3)}
        for joint, parent in enumerate(self.parents):
            positions[joint] = positions[parent] + bones[joint]
        return torch.stack(list(positions.values())[1:], 1)

    def weights(self) -> Tensor:
        """Ten for the joints next to the hip, past any bones of no length, and else one."""
        at_hip = {-1: True}
        for joint, parent in enumerate(self.parents):
            at_hip[joint] = at_hip[parent] and not self.offsets[0, joint].any()
        return torch.tensor([10.0 if at_hip[parent] else 1.0 for parent in self.parents])


def run(dataset: Path, steps: int, arm: str, seed: int) -> dict[str, NDArray[Any]]:
    """For each split, the mean joint error in centimetres of each pose, under three turns."""
    decode, identity = DECODERS[arm]
    train, test = Poses(dataset, "train"), Poses(dataset, "test")
    joints, size, weights = len(train.parents), train.positions.std(), train.weights()
    torch.manual_seed(seed)
    network = study.perceptron(3 * joints, 512, (joints + 1) * len(identity))

    def misses(poses: Poses, frames: Tensor) -> Tensor:
        positions = poses.turned(frames)
        output = network(positions.flatten(1) / size).unflatten(1, (joints + 1, -1))
        # Every arm starts near the rest pose.
        rotations = decode(output + torch.tensor(identity))
        return poses.forward_kinematics(rotations, frames) - positions

    def losses() -> Iterator[Tensor]:
        while True:
            miss = misses(train, torch.randint(len(train.positions), (BATCH,))) / size
            yield (miss.square().sum(-1) * weights).mean()

    @torch.no_grad()
    def errors(poses: Poses) -> NDArray[Any]:
        torch.manual_seed(1000)
        batches = torch.arange(len(poses.positions)).repeat(3).split(2048)
        distances = [misses(poses, batch).square().sum(-1).sqrt() for batch in batches]
        return torch.cat(distances).mean(1).numpy()

    study.fit(network, losses(), steps)
    return {"train": errors(train), "test": errors(test)}


def main() -> None:
    args = study.arguments(__doc__, "inverse_kinematics", steps=6_000, needs_clips=True)
    with tempfile.TemporaryDirectory() as scratch:
        flags = "--features=gf", "--scope=dataset", study.CENTIMETRES, study.SPLIT
        dataset = study.extract(args.clips, scratch, *flags)
        for split in ("train", "test"):
            poses = Windows(dataset, ["gf_joint_pos"], 1, split=split)
            print(f"{split}: {len(poses)} frames of", *(file.stem for file in poses.files))
        results = study.run_all(partial(run, dataset, args.steps), DECODERS)
    errors = {arm: [seed["test"] for seed in seeds] for arm, seeds in results.items()}
    study.print_table(
        ["representation", "mean cm", "the paper's", "max cm", "the paper's", "train mean cm"],
        (
            [
                f"`{arm}`",
                study.spread([seed.mean() for seed in seeds], 2),
                PAPER_MEAN_CM[arm],
                study.spread([seed.max() for seed in seeds], 1),
                PAPER_MAX_CM[arm],
                study.spread([seed["train"].mean() for seed in results[arm]], 2),
            ]
            for arm, seeds in errors.items()
        ),
    )
    study.plot_percentiles(errors, "mean joint error of a pose (cm)", args.plot)


if __name__ == "__main__":
    main()
