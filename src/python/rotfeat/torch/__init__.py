"""Differentiable rotations and kinematics, for losses and models in PyTorch.

Every function accepts any leading axes, stays on its input's device, and keeps float32 or float64.
Narrower floats become float32. Gradients are finite at the identity, at a half turn, and on the
zeros of padded frames.
"""

try:
    import torch as _torch  # noqa: F401
except ModuleNotFoundError as missing:
    raise ModuleNotFoundError(
        "rotfeat.torch needs PyTorch; install torch, or rotfeat with its extra [torch]",
        name=missing.name,
    ) from missing

from rotfeat.torch._positions import positions
from rotfeat.torch._rotations import from_matrix, geodesic, to_matrix

__all__ = ["from_matrix", "geodesic", "positions", "to_matrix"]
