"""Python's values, as the native module takes them."""

import operator
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rotfeat._errors import Error

PathLike = str | os.PathLike[str]
Keywords = list[tuple[str, bool | str | None]]


def path_of(name: str, path: PathLike) -> str:
    try:
        return os.fsdecode(path)
    except TypeError:
        raise Error(f"{name} is {path!r}; expected a path") from None


def whole(name: str, value: Any, least: int) -> int:
    if not hasattr(value, "__index__") or not least <= operator.index(value) < 2**31:
        raise Error(f"{name} is {value!r}; expected a whole number, from {least}")
    return operator.index(value)


def floats(name: str, values: ArrayLike, keeps_float32: bool = False) -> NDArray[Any]:
    """In C's order and this machine's, as float64 unless it may stay narrower."""
    try:
        array = np.asarray(values)
    except (TypeError, ValueError, RuntimeError) as cause:
        raise Error(f"{name} is no array of numbers: {cause}") from None
    if array.dtype.kind not in "fiub":
        raise Error(f"{name} holds {array.dtype}; expected real numbers")
    is_narrow = keeps_float32 and array.dtype.kind == "f" and array.dtype.itemsize <= 4
    return np.require(array, np.float32 if is_narrow else np.float64, ["C", "ALIGNED"])


def keywords(options: Mapping[str, Any]) -> Keywords:
    """Each as its flag would be typed. `with_` and `from_` stand for Python's own words."""
    return [(name.removesuffix("_"), _typed(name, value)) for name, value in options.items()]


def _typed(name: str, value: Any) -> bool | str | None:
    if value is None:
        return None
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, str | bytes | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Iterable) and getattr(value, "ndim", None) != 0:
        return ("/" if name == "shard" else ",").join(map(str, value)) or None
    return str(value)
