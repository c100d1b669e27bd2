"""A dataset, for a data loader."""

import operator
import os
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from rotfeat import _native
from rotfeat._arguments import PathLike, path_of, whole

Columns = dict[str, NDArray[np.float32]]


class Windows:
    """Normalised windows of `length` frames, none of which crosses from one clip to the next.

    An item maps each column to a float32 array of shape (length, ...), and is read from the disk
    when asked for. Every split is normalised by the train split's `mean` and `scale`. A dataset
    with several skeletons or groups needs `skeleton` and `group` to choose one.
    """

    def __init__(
        self,
        dataset: PathLike,
        columns: str | Iterable[str],
        length: int,
        split: str = "train",
        stride: int = 1,
        *,
        skeleton: str | None = None,
        group: int | None = None,
    ) -> None:
        self.columns = [columns] if isinstance(columns, str) else [str(name) for name in columns]
        self.length = whole("length", length, 1)
        folder, steps = (
            os.path.abspath(path_of("dataset", dataset)),
            (self.length, whole("stride", stride, 1)),
        )
        group = None if group is None else whole("group", group, 0)
        self._open = partial(_open, folder, self.columns, steps, str(split), skeleton, group)
        self._native = self._open()
        means, scales = zip(*self._native.statistics(), strict=True)
        self.mean: Columns = dict(zip(self.columns, means, strict=True))
        self.scale: Columns = dict(zip(self.columns, scales, strict=True))

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_native"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._native = self._open()

    def __len__(self) -> int:
        return self._native.count()

    def __getitem__(self, index: SupportsIndex) -> Columns:
        window, count = operator.index(index), self._native.count()
        if not -count <= window < count:
            raise IndexError(f"there is no window {window} among {count}")
        return dict(zip(self.columns, self._native.get(window % count), strict=True))

    def normalise(self, columns: Mapping[str, NDArray[Any]]) -> Columns:
        """The windows' columns of `columns`, with any leading axes, as a model sees them."""
        return {name: (columns[name] - self.mean[name]) / self.scale[name] for name in self.columns}

    def denormalise(self, columns: Mapping[str, NDArray[Any]]) -> Columns:
        """A model's output, with any leading axes, in the dataset's units."""
        return {name: rows * self.scale[name] + self.mean[name] for name, rows in columns.items()}


def _open(*arguments: Any) -> _native.Windows:
    """A plain function, so that it pickles."""
    return _native.Windows(*arguments)
