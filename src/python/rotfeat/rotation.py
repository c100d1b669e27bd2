"""Converting and comparing rotations. Arrays may have any number of leading axes.

The representations are "6d", "5d", "quat" (w, x, y, z), "quat-xyzw", "quat-hemisphere", "6d-rows",
"matrix", "rotvec", "euler" and "euler-sincos". A matrix is nine numbers, row by row, or (3, 3).
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rotfeat import _native
from rotfeat._arguments import floats
from rotfeat._errors import Error

__all__ = ["convert", "distance"]


def convert(array: ArrayLike, source: str, target: str) -> NDArray[Any]:
    """Converts rotations from one representation to another.

    Args:
        array: Rotations, of shape (..., k). They may be a network's raw output: 6D is
            orthonormalised by Gram-Schmidt, and a matrix is projected to the nearest rotation.
        source: The representation of `array`.
        target: The representation to convert to.

    Returns:
        An array of shape (..., m). float32 stays float32, and any other type becomes float64.
    """
    values = _rotations(floats("array", array, keeps_float32=True), str(source))
    out = np.empty((*values.shape[:-1], _native.width(str(target))), values.dtype)
    _native.convert(values.reshape(-1), str(source), str(target), out.reshape(-1))
    return out


def distance(
    a: ArrayLike, b: ArrayLike, representation: str, metric: str = "phi6"
) -> NDArray[np.float64]:
    """Measures how far apart rotations are.

    Args:
        a: Rotations, of shape (..., k).
        b: Rotations, of shape (..., k). The leading axes broadcast with those of `a`.
        representation: The representation of both arrays.
        metric: One of Huynh's metrics, "phi1" to "phi6". phi6 is the angle, in radians.

    Returns:
        A distance for each pair.
    """
    both = [_rotations(floats(name, x), str(representation)) for name, x in (("a", a), ("b", b))]
    try:
        first, second = np.broadcast_arrays(*both)
    except ValueError:
        shapes = " and ".join(str(x.shape) for x in both)
        raise Error(f"a and b have the shapes {shapes}, which cannot be broadcast") from None
    out = np.empty(first.shape[:-1])
    _native.distance(
        first.ravel(), second.ravel(), str(representation), str(metric), out.reshape(-1)
    )
    return out


def _rotations(values: NDArray[Any], representation: str) -> NDArray[Any]:
    width = _native.width(representation)
    if width == 9 and values.shape[-2:] == (3, 3):
        return values.reshape(*values.shape[:-2], 9)
    if values.shape[-1:] != (width,):
        raise Error(f"the shape is {values.shape}; expected (..., {width}) for {representation}")
    return values
