"""Small operations whose gradients stay finite.

`torch.where` passes a NaN gradient on from the side that it did not take. So a singular value is
replaced before the operation that would divide by it, never after.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from torch import Tensor

from rotfeat._errors import Error

# A shorter vector has no direction. The square of its inverse still fits float32.
MIN_LENGTH = 1e-12


def floats(name: str, values: Any) -> Tensor:
    """As float32, unless it is float64."""
    try:
        tensor = values if isinstance(values, Tensor) else torch.tensor(np.asarray(values))
    except (TypeError, ValueError, RuntimeError) as cause:
        raise Error(f"{name} is not a tensor of numbers: {cause}") from None
    if tensor.is_complex():
        raise Error(f"{name} has the type {tensor.dtype}; expected real numbers")
    return tensor if tensor.dtype == torch.float64 else tensor.float()


def dot(a: Tensor, b: Tensor) -> Tensor:
    """It keeps the last axis."""
    return (a * b).sum(-1, keepdim=True)


def unit(vectors: Tensor, fallback: Tensor | Sequence[float], least: float = MIN_LENGTH) -> Tensor:
    """At length 1, with `fallback` in place of those that are shorter than `least`."""
    if not isinstance(fallback, Tensor):
        fallback = vectors.new_tensor(fallback)
    vectors = torch.where(dot(vectors.detach(), vectors.detach()) < least**2, fallback, vectors)
    return vectors / dot(vectors, vectors).sqrt()


def product(a: Tensor, b: Tensor) -> Tensor:
    """Of small matrices. Unlike `@`, it keeps its precision under autocast and TF32."""
    pairs = zip(a.unsqueeze(-1).unbind(-2), b.unsqueeze(-3).unbind(-2), strict=True)
    first, *others = (column * row for column, row in pairs)
    return sum(others, first)


def turned(matrices: Tensor, vectors: Tensor) -> Tensor:
    return (matrices * vectors.unsqueeze(-2)).sum(-1)


def matrix_of(*rows: Sequence[Tensor]) -> Tensor:
    values = torch.stack([value for row in rows for value in row], -1)
    return torch.unflatten(values, -1, (len(rows), len(rows[0])))
