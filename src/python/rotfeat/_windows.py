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
from rotfeat._errors import Error

Columns = dict[str, NDArray[np.float32]]


class Windows:
    """Normalised windows of `length` frames, none of which crosses from one clip to the next.

    An item maps each column to a float32 array of shape (length, ...), and is read from the disk
    when asked for. Every split is normalised by the train split's `mean` and `scale`.

    Args:
        dataset: The folder that `extract` wrote. Each file's checksum is checked once, here.
        columns: The columns that an item has.
        length: The frames in a window.
        split: "train", "val" or "test".
        stride: The frames from the start of one window to that of the next.
        skeleton: The id of one skeleton, where the dataset has several.
        group: The number of one group of directions, where the dataset has several.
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
        self._open = partial(_open, folder, self.columns, steps, str(split), (skeleton, group))
        self._native = self._open(None)
        self._identity = self._native.identity()
        means, scales = zip(*self._native.statistics(), strict=True)
        self.mean: Columns = dict(zip(self.columns, means, strict=True))
        self.scale: Columns = dict(zip(self.columns, scales, strict=True))

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_native"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "_identity" not in state:
            self._upgrade_pickle()
        self._native = self._open(self._identity)

    def _upgrade_pickle(self) -> None:
        """Version 0.2.0 kept only the statistics, so those are all that can be compared."""
        *first, skeleton, group = self._open.args
        self._open = partial(_open, *first, (skeleton, group))
        native = self._open(None)
        for name, (mean, scale) in zip(self.columns, native.statistics(), strict=True):
            if not np.array_equal([mean, scale], [self.mean[name], self.scale[name]]):
                raise Error(
                    f"{first[0]}: it has changed since these windows were made; open it again"
                )
        self._identity = native.identity()

    def __len__(self) -> int:
        return self._native.count()

    def __getitem__(self, index: SupportsIndex) -> Columns:
        window, count = operator.index(index), self._native.count()
        if not -count <= window < count:
            raise IndexError(f"there is no window {window} among {count}")
        return dict(zip(self.columns, self._native.get(window % count), strict=True))

    def normalise(self, columns: Mapping[str, NDArray[Any]]) -> Columns:
        """Columns as a model sees them.

        Args:
            columns: Arrays in the dataset's units, with any leading axes.

        Returns:
            Those that the windows have, normalised.
        """
        return {name: (columns[name] - self.mean[name]) / self.scale[name] for name in self.columns}

    def denormalise(self, columns: Mapping[str, NDArray[Any]]) -> Columns:
        """Undoes `normalise`.

        Args:
            columns: A model's output, with any leading axes.

        Returns:
            The same columns, in the dataset's units.
        """
        return {name: rows * self.scale[name] + self.mean[name] for name, rows in columns.items()}


def _open(*arguments: Any) -> _native.Windows:
    """A plain function, so that it pickles."""
    return _native.Windows(*arguments)
