"""A dataset as NumPy arrays and as windows, with only pyarrow: for where rotfeat is not installed.

python loader.py features/
"""

import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow.parquet as pq
from numpy.typing import NDArray

Clip = dict[str, NDArray[Any]]


def read_footer(path: str | Path) -> dict[str, Any]:
    """What a frames file says of itself: joints, parents, offsets, fps and so on."""
    footer: dict[str, Any] = json.loads(pq.read_metadata(path).metadata[b"rotfeat"])
    return footer


def load_clip(path: str | Path, columns: Sequence[str] | None = None) -> Clip:
    """Each column of a frames file in its shape, with the frames first."""
    table = pq.read_table(path, columns=None if columns is None else list(columns))
    clip = {}
    for field in table.schema:
        values = table[field.name].combine_chunks()
        shape = json.loads((field.metadata or {}).get(b"shape", b"[]"))
        flat = values.flatten() if shape else values
        clip[field.name] = flat.to_numpy(zero_copy_only=False, writable=True).reshape(-1, *shape)
    return clip


class Windows:
    """Normalised windows of `length` frames, none of which crosses from one clip to the next.

    An item maps each column to a float32 array of shape (length, *shape), and PyTorch's DataLoader
    takes it as it is. Every split is normalised by the train split's statistics.
    """

    def __init__(
        self,
        dataset: str | Path,
        columns: Sequence[str],
        length: int,
        *,
        stride: int = 1,
        split: str = "train",
        skeleton: str | None = None,
        group: int | None = None,
    ) -> None:
        dataset, self.length = Path(dataset), length
        index = pq.read_table(dataset / "clips.parquet").to_pylist()
        index = [row for row in index if skeleton in (None, row["skeleton"])]
        index = [row for row in index if group in (None, row["group"])]
        # Arrays line up only within a skeleton, and dim features compare only within a group.
        kinds = sorted({(row["skeleton"], row["group"]) for row in index})
        if len(kinds) != 1:
            raise ValueError(f"{dataset}: pass skeleton= and group= to choose one of {kinds}")
        stats = {
            row["column"]: row
            for row in pq.read_table(dataset / "stats.parquet").to_pylist()
            if (row["skeleton"], row["group"]) == kinds[0]
        }
        if missing := [name for name in columns if name not in stats]:
            raise ValueError(f"{dataset}: the train split has no {missing}, only {list(stats)}")
        self.mean = {name: np.array(stats[name]["mean"], np.float32) for name in columns}
        self.scale = {name: np.array(stats[name]["scale"], np.float32) for name in columns}

        index = [row for row in index if row["split"] == split]
        self.files = [dataset / row["file"] for row in index]
        self.clips = [self.normalise(load_clip(file, columns)) for file in self.files]
        self.starts = [
            (clip, start)
            for clip, row in enumerate(index)
            for start in range(0, row["frames"] - length + 1, stride)
        ]

    def normalise(self, clip: Clip) -> Clip:
        """The windows' columns of `clip`. Their arrays may have any number of leading axes."""
        return {
            name: (clip[name] - _shaped(mean, clip[name])) / _shaped(self.scale[name], clip[name])
            for name, mean in self.mean.items()
        }

    def denormalise(self, clip: Clip) -> Clip:
        """A model's output in the dataset's units."""
        return {
            name: values * _shaped(self.scale[name], values) + _shaped(self.mean[name], values)
            for name, values in clip.items()
        }

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, index: int) -> Clip:
        clip, start = self.starts[index]
        return {name: rows[start : start + self.length] for name, rows in self.clips[clip].items()}


def _shaped(statistic: NDArray[Any], values: NDArray[Any]) -> NDArray[Any]:
    """A flat statistic in the shape of the last axes of `values`."""
    for axes in range(values.ndim + 1):
        shape = values.shape[values.ndim - axes :]
        if np.prod(shape) == statistic.size:
            return statistic.reshape(shape)
    raise ValueError(f"expected {statistic.size} values a frame, not the shape {values.shape}")


if __name__ == "__main__":
    windows = Windows(sys.argv[1], ["dim_root_vel", "dim_joint_pos", "joint_rot_6d"], length=32)
    print(len(windows), "windows of", {name: rows.shape for name, rows in windows[0].items()})
