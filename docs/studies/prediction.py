"""Predicting half a second of motion from the last few frames: the windows, learners and errors."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import study
import torch
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from torch import Tensor

Array = NDArray[Any]
Learner = Callable[[Tensor, Tensor, Tensor], Tensor]

FPS, PAST, FUTURE = 30, 5, 15
RIDGE, HIDDEN, BATCH = 0.01, 256, 128


@dataclass
class Windows:
    """Each is (window, frame, ...), over the past and the future."""

    # The root's velocity, the heading's rate, and the joints' positions.
    values: Array
    heading: Array
    root: Array
    joints: Array

    @staticmethod
    def of(clips: list[dict[str, Array]], features: str) -> "Windows":
        def values(clip: dict[str, Array]) -> Array:
            rate = clip.get(f"{features}_heading_rate", 0 * clip["root_height"])
            parts = clip[f"{features}_root_vel"], rate, clip[f"{features}_joint_pos"]
            return np.concatenate([part.reshape(len(part), -1) for part in parts], 1)

        return Windows(
            cut([values(clip) for clip in clips]),
            cut([clip.get(f"{features}_heading", 0 * clip["root_height"]) for clip in clips]),
            cut([clip["root_pos"] for clip in clips]),
            cut([clip["gf_joint_pos"] + clip["root_pos"][:, None] for clip in clips]),
        )

    def predicted(self, learner: Learner, train: Array, test: Array) -> Array:
        """The test windows' future values. A learner sees and predicts standardised changes."""
        values = torch.from_numpy(self.values)
        last = values[:, PAST - 1 : PAST]
        inputs = torch.cat([last, values[:, :PAST].diff(dim=1)], 1).flatten(1)
        inputs = (inputs - inputs[train].mean(0)) / inputs[train].std(0).clamp_min(1e-3)
        changes = values[:, PAST:] - last
        scale = changes[train].std(0).clamp_min(1e-3)
        found = learner(inputs[train], (changes[train] / scale).flatten(1), inputs[test])
        return (last[test] + found.view(-1, *scale.shape) * scale).numpy()

    def errors(self, future: Array, test: Array) -> Array:
        """(window, frame): the joints' mean distance from their true world positions."""
        heading = self.heading[test, PAST - 1, None] + future[..., 3].cumsum(1) / FPS
        root = self.root[test, PAST - 1, None] + turned(future[..., :3], heading).cumsum(1) / FPS
        pose = turned(future[..., 4:].reshape(*future.shape[:2], -1, 3), heading[..., None])
        misses = root[:, :, None] + pose - self.joints[test, PAST:]
        return np.asarray(np.linalg.norm(misses, axis=-1).mean(-1))


def cut(clips: list[Array]) -> Array:
    """Every second window of each clip."""
    views = [sliding_window_view(rows, PAST + FUTURE, 0)[::2] for rows in clips]
    return np.concatenate([np.moveaxis(view, -1, 1) for view in views])


def turned(vectors: Array, angles: Array) -> Array:
    (x, y, z), sin, cos = np.moveaxis(vectors, -1, 0), np.sin(angles), np.cos(angles)
    return np.stack([x * cos + z * sin, y, z * cos - x * sin], -1)


def coast(inputs: Tensor, changes: Tensor, test: Tensor) -> Tensor:
    """No learner: every value stays as it is."""
    return torch.zeros(len(test), changes.shape[1])


def ridge(inputs: Tensor, changes: Tensor, test: Tensor) -> Tensor:
    x = inputs.double()
    gram = x.T @ x + RIDGE * len(x) * torch.eye(x.shape[1])
    weights: Tensor = torch.linalg.solve(gram, x.T @ changes.double())
    return test @ weights.float() + changes.mean(0)


def network(steps: int, inputs: Tensor, changes: Tensor, test: Tensor) -> Tensor:
    model = study.perceptron(inputs.shape[1], HIDDEN, changes.shape[1])

    def losses() -> Iterator[Tensor]:
        while True:
            batch = torch.randint(len(inputs), (BATCH,))
            yield torch.nn.functional.smooth_l1_loss(model(inputs[batch]), changes[batch])

    study.fit(model, losses(), steps)
    found: Tensor = model(test)
    return found.detach()
