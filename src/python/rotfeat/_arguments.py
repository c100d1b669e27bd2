"""Python's values, as the native module takes them."""

import difflib
import functools
import inspect
import operator
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rotfeat._errors import Error

PathLike = str | os.PathLike[str]
Keywords = list[tuple[str, bool | str | None]]
_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")


class UnknownOptionError(Error, TypeError):
    """A keyword that the function does not have."""


def checks_keywords(
    *ignored: str,
) -> Callable[[Callable[_Parameters, _Result]], Callable[_Parameters, _Result]]:
    """Names the nearest keyword to a misspelt one, and takes the spellings that 0.2.0 took.

    Those are a name with or without a final `_`, as in `**{"with": ...}`, and the `ignored` ones.
    """

    def decorate(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
        names = {name.removesuffix("_"): name for name in inspect.signature(function).parameters}

        @functools.wraps(function)
        def checked(*arguments: _Parameters.args, **options: _Parameters.kwargs) -> _Result:
            for given in list(options):
                value, name = options.pop(given), given.removesuffix("_")
                if name in names:
                    options[names[name]] = value
                elif name not in ignored:
                    nearest = difflib.get_close_matches(name, names.values(), n=1)
                    hint = f"; did you mean `{nearest[0]}`?" if nearest else ""
                    raise UnknownOptionError(f"there is no option `{given}`{hint}")
            return function(*arguments, **options)

        return checked

    return decorate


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


def keywords(options: Mapping[str, Any], *but: str) -> Keywords:
    """Each as its flag would be typed. `with_` and `from_` stand for Python's own words."""
    given = ((name, value) for name, value in options.items() if name not in but)
    return [(name.removesuffix("_"), _typed(name, value)) for name, value in given]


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
