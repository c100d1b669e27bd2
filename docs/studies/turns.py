"""The representations that Zhou et al. compare, and the rotations that the studies draw."""

import torch
from torch import Tensor
from torch.nn.functional import normalize

from rotfeat.torch import from_matrix, to_matrix

# For each representation, the numbers that stand for no rotation.
IDENTITIES = {
    name: from_matrix(torch.eye(3), name) for name in ("6d", "5d", "quat", "rotvec", "euler")
}


def about_y(angles: Tensor) -> Tensor:
    return to_matrix(angles[..., None] * torch.tensor([0.0, 1.0, 0.0]), "rotvec")


def random_rotations(count: int) -> Tensor:
    """A uniform axis and a uniform angle, as Zhou et al. take them."""
    return to_matrix(normalize(torch.randn(count, 3)) * torch.rand(count, 1) * torch.pi, "rotvec")
