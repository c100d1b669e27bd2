"""6D and 5D, stored or straight from a network, as matrices: `rotation.convert`, spelt out.

python decode.py assets/walk.bvh
"""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

import rotfeat


def matrix_from_6d(six: NDArray[Any]) -> NDArray[Any]:
    """(..., 6) to (..., 3, 3), by Gram-Schmidt on the two columns."""
    x = six[..., :3] / np.linalg.norm(six[..., :3], axis=-1, keepdims=True)
    z = np.cross(x, six[..., 3:])
    z /= np.linalg.norm(z, axis=-1, keepdims=True)
    return np.stack([x, np.cross(z, x), z], axis=-1)


def matrix_from_5d(five: NDArray[Any]) -> NDArray[Any]:
    """(..., 5) to (..., 3, 3): the length of the last three numbers holds the missing one."""
    length = np.linalg.norm(five[..., 2:], axis=-1, keepdims=True)
    missing = (length**2 - 1) / (2 * length)
    return matrix_from_6d(np.concatenate([five[..., :2], missing, five[..., 2:]], axis=-1))


if __name__ == "__main__":
    clip = rotfeat.read(sys.argv[1]).features()
    matrices = matrix_from_6d(clip["joint_rot_6d"])
    gap = np.abs(matrices - matrix_from_5d(clip["joint_rot_5d"])).max()
    print(f"{matrices.shape} matrices; 6D and 5D differ by {gap:.0e}")
