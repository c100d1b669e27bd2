"""From a model's NumPy arrays to a BVH file.

python predictions_to_bvh.py features/frames/walk.parquet restored/
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from loader import Clip, load_clip


def write_bvh(predictions: Clip, name: str, like: Path, output: Path) -> Path:
    """`predictions` maps column names to arrays in the dataset's units, with the frames first.

    `like` is any frames file of the same skeleton and group; its footer says what they mean.
    """
    columns = {column: list(rows.reshape(len(rows), -1)) for column, rows in predictions.items()}
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch) / f"{name}.parquet"
        pq.write_table(pa.table(columns), file)
        subprocess.run(["rotfeat", "restore", file, "--like", like, "-o", output], check=True)
    return output / f"{name}.bvh"


if __name__ == "__main__":
    like = Path(sys.argv[1])
    clip = load_clip(like, ["dim_root_vel", "dim_heading_rate", "dim_root_rot_6d", "joint_rot_6d"])
    # The clip with a little noise stands in for a model's output.
    random = np.random.default_rng(0)
    noisy = {name: rows + random.normal(0, 0.002, rows.shape) for name, rows in clip.items()}
    print(write_bvh(noisy, "predicted", like, Path(sys.argv[2])))
