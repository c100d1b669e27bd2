"""A dataset, for a data loader."""

import math
import operator
import sys
from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping
from itertools import accumulate
from numbers import Real
from typing import Any, SupportsIndex, TypeVar

import numpy as np

from rotfeat import _native
from rotfeat._arguments import PathLike, is_tensor, names_in, suggestion, whole
from rotfeat._clips import Clip
from rotfeat._dataset import KEYS, opened
from rotfeat._errors import Error, warn
from rotfeat._label_draw import LabelDraw
from rotfeat._motion import Floats

Item = dict[str, Any]
# NumPy's or PyTorch's.
Array = TypeVar("Array")

# What an item may have beside its columns and labels.
EXTRAS = ("mask", "clip", "start")
_SPLITS = ("train", "val", "test")


class Windows:
    """Normalised windows of `length` frames, for a data loader. No window spans two clips.

    Each item is a dict from column name to a float32 array of shape (length, ...), read from disk
    on demand. Every split is normalised with the train split's `mean` and `scale`.

    Args:
        dataset: A `Dataset`, or its folder. Each file's checksum is verified once, on opening.
        columns: The columns to include in each item.
        length: The number of frames in a window. Shorter clips are skipped, unless `pad` is set.
        split: "train", "val" or "test".
        stride: The number of frames from the start of one window to the start of the next.
        skeleton: The id of the skeleton to use, if the dataset has several.
        group: The number of the direction group to use, if the dataset has several.
        pad: Cover every frame, by padding each clip's last window with zeros. Items then also
            have a boolean `mask`, which is true for the real frames. A `stride` over `length`
            counts as `length`.
        labels: The labels to include in each item, as strings (empty if the clip has no value).
            Items then also have `clip`, the id, and `start`, the first frame.
        seed: If a clip has several values for a label, this and `set_epoch` decide which one each
            window gets.
        where: Keep only the clips for which this function returns true. Statistics are unaffected.
        raw: The columns to leave unnormalised, such as "contacts".
        min_scale: A lower limit for `scale`, so that a nearly constant value is not amplified.

    Attributes:
        dataset: The `Dataset`.
        clips: The clips that the windows come from.
        mean: For each column, the mean that is subtracted, in the shape of one frame.
        scale: For each column, the value that it is then divided by, in the same shape.
        width: The number of values in one frame of all the columns: the last axis of `pack`.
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
        pad: bool = False,
        labels: str | Iterable[str] | None = None,
        seed: int = 0,
        where: Callable[[Clip], object] | None = None,
        raw: str | Iterable[str] = (),
        min_scale: float = 0.0,
    ) -> None:
        self.columns = names_in("columns", columns)
        self.length, self._pad = whole("length", length, 1), bool(pad)
        self._stride = min(whole("stride", stride, 1), self.length if pad else sys.maxsize)
        if not self.columns:
            raise Error("columns is empty; pass at least one column name")
        if split not in _SPLITS:
            raise Error(f"there is no split `{split}`; expected train, val or test")
        if where is not None and not callable(where):
            raise Error(f"where is {where!r}; expected a function that takes a clip")
        self.dataset = opened(dataset)._narrowed(skeleton, group)
        if len({(clip.skeleton, clip.group) for clip in self.dataset.clips}) > 1:
            raise self.dataset._choose_one("windows must come from one skeleton and one group")
        self.dataset._check_unchanged()
        in_split = [clip for clip in self.dataset.clips if clip.split == split]
        self.clips = list(filter(where, in_split))
        self._find_statistics(names_in("raw", raw), min_scale)
        self.width = sum(mean.size for mean in self.mean.values())

        self._labels = [] if labels is None else names_in("labels", labels)
        for name in set(self._labels) & {*self.columns, *EXTRAS}:
            raise Error(f"the label `{name}` clashes with an item's `{name}`; rename the label")
        seed = whole("seed", seed, 0, limit=2**64)
        self._draw = (
            None if labels is None else LabelDraw(self.dataset, self.clips, self._labels, seed)
        )
        self._reader = self._open(None)
        self._identity, self._frames = self._reader.identity(), self._reader.frames()
        self._flags = np.repeat([True, False], self.length if pad else 0)
        self._firsts = list(accumulate(map(self._count, self._frames), initial=0))
        if self.clips and len(self) == 0:
            message = (
                f"there are no windows: length is {self.length}, but the longest {split} clip has "
                f"{max(self._frames)} frames; use a smaller length, or pad=True"
            )
            warn([("clip-lengths", message)])

    def _find_statistics(self, raw: list[str], min_scale: float) -> None:
        for name in set(raw) - set(self.columns):
            raise Error(
                f"raw has `{name}`, which is not in columns{suggestion(name, self.columns)}"
            )
        if not isinstance(min_scale, Real) or not 0 <= float(min_scale) < math.inf:
            raise Error(f"min_scale is {min_scale!r}; expected a finite number of at least 0")
        dataset, first = self.dataset, (self.clips or self.dataset.clips)[0]
        stored = dataset._stored(first)
        rows = _native.statistics(dataset.path, first.id)
        known = {(name, len(mean)): (mean, scale) for name, mean, scale in rows}
        self.mean: dict[str, Floats] = {}
        self.scale: dict[str, Floats] = {}
        for name in self.columns:
            shape = stored.shape_of(name)
            size = math.prod(shape)
            if name in KEYS:
                raise Error(
                    f"`{name}` is not a feature; labels=[] adds clip and start to each item"
                )
            if name not in raw and (name, size) not in known:
                raise Error(f"{dataset.path}: the train split has no statistics for `{name}`")
            mean, scale = ([0.0] * size, [1.0] * size) if name in raw else known[name, size]
            floored = np.maximum(scale, 0 if name in raw else float(min_scale))
            self.mean[name] = np.array(mean, np.float32).reshape(shape)
            self.scale[name] = floored.astype(np.float32).reshape(shape)
        # A copy must give the original's windows, even if the user changes `mean` or `scale`.
        self._statistics: list[tuple[str, list[float], list[float]]] = [
            (name, self.mean[name].ravel().tolist(), self.scale[name].ravel().tolist())
            for name in self.columns
        ]

    def _open(self, copy_of: str | None) -> _native.WindowReader:
        ids, shapes = [clip.id for clip in self.clips], [mean.shape for mean in self.mean.values()]
        return _native.WindowReader(self.dataset.path, ids, self._statistics, shapes, copy_of)

    def _count(self, frames: int) -> int:
        """The windows in a clip."""
        spare = frames - self.length
        return (
            1 + max(-(-spare // self._stride), 0)
            if self._pad
            else max(1 + spare // self._stride, 0)
        )

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_reader"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_open" in state:
            self._upgrade_pickle(state)
        else:
            vars(self).update(state)
            self.dataset._check_unchanged()
            self._reader = self._open(self._identity)

    def _upgrade_pickle(self, state: dict[str, Any]) -> None:
        """Version 0.2.0 kept only the statistics, so those are all that can be compared."""
        folder, columns, (length, stride), split, skeleton, group = state.pop("_open").args
        Windows.__init__(
            self, folder, columns, length, split, stride, skeleton=skeleton, group=group
        )
        for kind in ("mean", "scale"):
            if not all(np.array_equal(x, state[kind][n]) for n, x in vars(self)[kind].items()):
                raise self.dataset._changed()
        vars(self).update(state | {"columns": self.columns})

    def __len__(self) -> int:
        return self._firsts[-1]

    def __getitem__(self, index: SupportsIndex) -> Item:
        window, count = operator.index(index), self._firsts[-1]
        if not -count <= window < count:
            raise IndexError(f"index {window} is out of range for {count} windows")
        window %= count
        clip = bisect_right(self._firsts, window) - 1
        start = (window - self._firsts[clip]) * self._stride
        arrays = self._reader.read(clip, start, self.length)
        item: Item = dict(zip(self.columns, arrays, strict=True))
        if self._pad:
            # Slicing `length` trues and as many falses is the quickest way to a mask.
            padding = max(start + self.length - self._frames[clip], 0)
            item["mask"] = self._flags[padding : padding + self.length].copy()
        if self._draw is not None:
            item |= self._draw(clip, start)
            item["start"] = start
        return item

    def set_epoch(self, epoch: int) -> None:
        """Redraws the labels of clips that have several. Call it before each epoch.

        Args:
            epoch: The epoch's number, from 0. A loader's persistent workers see it too.
        """
        number = whole("epoch", epoch, 0)
        if self._draw is not None:
            self._draw.epoch.value = number

    def normalise(self, columns: Mapping[str, Any]) -> Item:
        """Normalises columns in the same way as the windows, for use as a model's input.

        Args:
            columns: Arrays or tensors in the dataset's units, with any leading axes.

        Returns:
            The windows' columns, normalised, and any `mask`, `clip`, `start` and labels.
        """
        found = {name: rows for name, rows in columns.items() if self._passes(name)}
        for name in self.columns:
            mean, scale = self._statistics_for(name, columns[name])
            found[name] = (columns[name] - mean) / scale
        return {name: found.pop(name) for name in self.columns} | found

    def denormalise(self, columns: Mapping[str, Any]) -> Item:
        """Undoes `normalise`. A padded frame's zeros become the mean.

        Args:
            columns: A model's output, as arrays or tensors, with any leading axes.

        Returns:
            The same columns in the dataset's units, and any `mask`, `clip`, `start` and labels.
        """
        found = dict(columns)
        for name, rows in columns.items():
            if not self._passes(name):
                mean, scale = self._statistics_for(name, rows)
                found[name] = rows * scale + mean
        return found

    def pack(self, item: Mapping[str, Any]) -> Any:
        """Concatenates the columns into one array, in the order of `columns`.

        Args:
            item: An item or a batch, as arrays or tensors. Any other keys are ignored.

        Returns:
            One array or tensor, of shape (..., length, width).
        """
        parts = []
        for name, mean in self.mean.items():
            if name not in item:
                raise Error(f"there is no column `{name}` to pack")
            rows = item[name] if is_tensor(item[name]) else np.asarray(item[name])
            parts.append(rows.reshape(*self._leading_axes(name, rows), mean.size))
        if len({tuple(part.shape[:-1]) for part in parts}) > 1:
            shapes = ", ".join(f"{name} {np.shape(item[name])}" for name in self.columns)
            raise Error(f"the columns' leading axes differ: {shapes}")
        for tensor in filter(is_tensor, parts):
            torch = sys.modules["torch"]
            return torch.cat([torch.as_tensor(part, device=tensor.device) for part in parts], -1)
        return np.concatenate(parts, -1)

    def unpack(self, array: Array) -> dict[str, Array]:
        """Undoes `pack`.

        Args:
            array: An array or a tensor, of shape (..., width).

        Returns:
            A dict from column name to an array or tensor in that column's shape.
        """
        packed: Any = array if is_tensor(array) else np.asarray(array)
        if packed.shape[-1:] != (self.width,):
            raise Error(f"the shape is {tuple(packed.shape)}; expected (..., {self.width})")
        found, start = {}, 0
        for name, mean in self.mean.items():
            rows = packed[..., start : start + mean.size]
            found[name], start = rows.reshape((*rows.shape[:-1], *mean.shape)), start + mean.size
        return found

    def _passes(self, name: str) -> bool:
        return name in EXTRAS or name in self._labels

    def _statistics_for(self, name: str, rows: Any) -> tuple[Any, Any]:
        """A column's mean and scale, of the kind and on the device of `rows`."""
        mean, scale = self.mean[name], self.scale[name]
        if not is_tensor(rows):
            return mean, scale
        torch = sys.modules["torch"]
        return torch.tensor(mean, device=rows.device), torch.tensor(scale, device=rows.device)

    def _leading_axes(self, name: str, rows: Any) -> tuple[int, ...]:
        shape, own = tuple(rows.shape), self.mean[name].shape
        leading = len(shape) - len(own)
        if leading < 0 or shape[leading:] != own:
            expected = ", ".join(["...", *map(str, own)])
            raise Error(f"{name} has the shape {shape}; expected ({expected})")
        return shape[:leading]


def _open() -> None:
    """Version 0.2.0's pickles name this function. Only the arguments bound to it are used."""
