"""From a model's NumPy arrays to a BVH or GLB file.

python predictions_to_bvh.py assets/walk.bvh features/ predicted.bvh
"""

import sys

import numpy as np

import rotfeat

COLUMNS = ["dim_root_vel", "dim_heading_rate", "dim_root_rot_6d", "joint_rot_6d"]

if __name__ == "__main__":
    clip, dataset, output = sys.argv[1:]
    # The clip's own features with a little noise stand in for a model's output.
    features, random = rotfeat.read(clip).features(direction=dataset), np.random.default_rng(0)
    noisy = {name: random.normal(features[name], 0.002) for name in COLUMNS}
    rotfeat.from_features(noisy, like=dataset).write(output)
