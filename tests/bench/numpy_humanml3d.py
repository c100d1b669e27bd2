"""HumanML3D's encoding in vectorised NumPy: the benchmark's baseline, and a second opinion."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

PARENTS = [0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 9, 9, 12, 13, 14, 16, 17, 18, 19]
BEFORE = [0 if joint in (13, 14) else parent for joint, parent in enumerate(PARENTS, 1)]
AXES = {"l": (1, 0, 0), "r": (-1, 0, 0), "u": (0, 1, 0), "d": (0, -1, 0), "f": (0, 0, 1)}
REST = np.array([AXES[letter] for letter in "lrudduddu" + "ffulrfdddddd"], float)
LENGTHS = 1e-7 * np.array(
    [1030740, 1098834, 1315682, 3936232, 3901882, 1431902, 4324330, 4256434, 573647, 1433818]
    + [1494190, 2193600, 1374868, 1433828, 1030392, 1316140, 1229844, 2568399, 2630919]
    + [2660118, 2698763]
)


def about_y(angles):
    sin, cos, zero = np.sin(angles), np.cos(angles), 0 * angles
    rows = [cos, zero, sin, zero, zero + 1, zero, -sin, zero, cos]
    return np.stack(rows, -1).reshape(*np.shape(angles), 3, 3)


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def encode(points):
    """(T, 22, 3) to (T - 1, 263)."""
    bones = points[:, 1:] - points[:, PARENTS]
    p, along = np.empty_like(points), unit(bones)
    p[:, 0] = points[:, 0] * LENGTHS[[4, 7]].sum() / np.linalg.norm(bones[0, [4, 7]], axis=1).sum()
    for bone, parent in enumerate(PARENTS):
        p[:, bone + 1] = p[:, parent] + LENGTHS[bone] * along[:, bone]
    p -= [p[0, 0, 0], p[..., 1].min(), p[0, 0, 2]]
    across = p[0, 2] - p[0, 1] + p[0, 17] - p[0, 16]
    start = about_y(-np.arctan2(across[2], -across[0])).T
    p, along = p @ start, along @ start

    across = gaussian_filter1d(unit(p[:, 1] - p[:, 2] + p[:, 17] - p[:, 16]), 20, 0, mode="nearest")
    yaw = -np.arctan2(across[:, 2], -across[:, 0])
    yaw[0] = 0
    turn, sine = about_y(yaw), np.cross(REST, along)
    skew = np.cross(np.eye(3), sine[..., None, :])
    aims = np.eye(3) + skew + skew @ skew / (1 + (REST * along).sum(-1))[..., None, None]
    before = np.concatenate([turn[:, None], aims], 1)[:, BEFORE]
    six = aims[..., :2].swapaxes(-1, -2) @ before

    steps, back = np.diff(p, axis=0), turn.swapaxes(1, 2)
    columns = [
        ((np.diff(yaw) + np.pi) % (2 * np.pi) - np.pi) / 2,
        (steps[:, :1] @ back[1:])[:, 0, ::2],
        p[:-1, 0, 1],
        ((p[:, 1:] - p[:, :1] * [1, 0, 1]) @ back)[:-1],
        six[:-1],
        steps @ back[:-1],
        np.square(steps[:, [7, 10, 8, 11]]).sum(-1) < 0.002,
    ]
    return np.concatenate([x.reshape(len(steps), -1) for x in columns], 1).astype(np.float32)
