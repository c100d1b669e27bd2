"""SMPL's or AMASS's arrays as a motion, and then as a BVH file.

python from_smpl.py motion.npz rest_joints.npy motion.bvh

The rest joints are your body model's, for that performer's shape: `J_regressor @ v_shaped`.
"""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

import rotfeat

# The body's joints, which SMPL, SMPL-H and SMPL-X share.
NAMES = [
    *("pelvis", "left_hip", "right_hip", "spine1", "left_knee", "right_knee", "spine2"),
    *("left_ankle", "right_ankle", "spine3", "left_foot", "right_foot", "neck", "left_collar"),
    *("right_collar", "head", "left_shoulder", "right_shoulder", "left_elbow", "right_elbow"),
    *("left_wrist", "right_wrist"),
]
PARENTS = [-1, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 9, 9, 12, 13, 14, 16, 17, 18, 19]


def smpl_motion(
    poses: NDArray[Any], trans: NDArray[Any], rest_joints: NDArray[Any], fps: float
) -> rotfeat.Motion:
    """`poses` is (T, 3 × joints), in rotation vectors. AMASS has Z up, which rotfeat finds."""
    rest = rest_joints[: len(NAMES)]
    offsets = rest - rest[[0, *PARENTS[1:]]]
    rotations = poses.reshape(len(poses), -1, 3)[:, : len(NAMES)]
    # SMPL turns the body about its pelvis, and `trans` moves that from where it rests.
    return rotfeat.from_arrays(NAMES, PARENTS, offsets, rotations, trans + rest[0], fps)


if __name__ == "__main__":
    data = np.load(sys.argv[1])
    rate = data["mocap_framerate" if "mocap_framerate" in data else "mocap_frame_rate"]
    smpl_motion(data["poses"], data["trans"], np.load(sys.argv[2]), rate).write(sys.argv[3])
