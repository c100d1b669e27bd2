"""Python's values, as the native module takes them."""

import difflib
import functools
import inspect
import operator
import os
import sys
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
                    hint = suggestion(name, names.values())
                    raise UnknownOptionError(f"there is no option `{given}`{hint}")
            return function(*arguments, **options)

        return checked

    return decorate


def suggestion(wanted: str, names: Iterable[str]) -> str:
    """The end of a message about a name that is none of these."""
    nearest = difflib.get_close_matches(wanted, list(names), n=1)
    return f"; did you mean `{nearest[0]}`?" if nearest else ""


def names_in(name: str, given: str | Iterable[str]) -> list[str]:
    """One name or several, without repeats."""
    if not isinstance(given, Iterable):
        raise Error(f"{name} is {given!r}; expected a list of names")
    return [given] if isinstance(given, str) else list(dict.fromkeys(map(str, given)))


def is_tensor(value: Any) -> bool:
    """Whether it is PyTorch's, which it cannot be unless the user has imported that."""
    return isinstance(value, getattr(sys.modules.get("torch"), "Tensor", ()))


def path_of(name: str, path: PathLike) -> str:
    try:
        return os.fsdecode(path)
    except TypeError:
        raise Error(f"{name} is {path!r}; expected a path") from None


def whole(name: str, value: Any, least: int, limit: int = 2**31) -> int:
    if not hasattr(value, "__index__") or not least <= operator.index(value) < limit:
        raise Error(f"{name} is {value!r}; expected a whole number of at least {least}")
    return operator.index(value)


def floats(name: str, values: ArrayLike, keeps_float32: bool = False) -> NDArray[Any]:
    """In C's order and this machine's, as float64 unless it may stay narrower."""
    try:
        array = np.asarray(_without_torch(values))
    except (TypeError, ValueError, RuntimeError) as cause:
        raise Error(f"{name} is not an array of numbers: {cause}") from None
    if array.dtype.kind not in "fiub":
        raise Error(f"{name} has the type {array.dtype}; expected real numbers")
    is_narrow = keeps_float32 and array.dtype.kind == "f" and array.dtype.itemsize <= 4
    return np.require(array, np.float32 if is_narrow else np.float64, ["C", "ALIGNED"])


def _without_torch(values: Any) -> Any:
    """A model's output may be on a GPU, have a gradient, or be of a type that NumPy lacks."""
    if not is_tensor(values):
        return values
    plain = values.detach().cpu()
    return plain.float() if plain.is_floating_point() and plain.element_size() < 4 else plain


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
