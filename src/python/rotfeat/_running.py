"""Running a command, and turning what it says into warnings and errors."""

import json
import os
import sys
from collections.abc import Callable, Iterable, Mapping
from itertools import chain, islice
from typing import Any

from rotfeat import _native
from rotfeat._arguments import PathLike, keywords, path_of, whole
from rotfeat._errors import Error, warn
from rotfeat._motion import Motion
from rotfeat._spool import extract_motions

Paths = PathLike | Iterable[PathLike]
Progress = bool | Callable[[str, int, int], object] | None
Result = dict[str, Any]

_MAX_THREADS = 1024


def run(command: str, given: Mapping[str, Any]) -> Result:
    """`given` has every parameter of the command's function."""
    inputs = given["a" if command == "compare" else "paths"]
    inputs, are_motions = _peeked(inputs) if command == "extract" else (inputs, False)
    jobs, progress = given["jobs"], given["progress"]
    threads = None if jobs is None else min(whole("jobs", jobs, 1), _MAX_THREADS)
    show = progress if callable(progress) else _show if progress else None
    options = keywords(given, "paths", "a", "b", "jobs", "progress", "quiet")
    try:
        if are_motions:
            result, warnings, errors = extract_motions(inputs, options, threads, show)
        else:
            paths = _listed(inputs) + ([] if given.get("b") is None else _listed(given["b"]))
            text, warnings, errors = _native.run(command, paths, options, threads, show)
            result = json.loads(text)
    finally:
        if show is _show:
            print(file=sys.stderr)
    warn([] if given["quiet"] else warnings)
    if errors:
        error = Error("\n".join(errors))
        error.result = result
        raise error
    return result


def _peeked(inputs: Any) -> tuple[Any, bool]:
    """The same inputs, and whether they are pairs of an id and a motion."""
    if isinstance(inputs, Motion):
        raise Error('a motion needs an id; pass {"id": motion}')
    if isinstance(inputs, str | bytes | os.PathLike) or not isinstance(inputs, Iterable):
        return inputs, False
    # Version 0.2.0 took the keys of any mapping for paths.
    if isinstance(inputs, Mapping) and any(isinstance(own, Motion) for own in inputs.values()):
        return inputs.items(), True
    items = iter(inputs)
    first = list(islice(items, 1))
    return chain(first, items), any(isinstance(item, tuple | list | Motion) for item in first)


def _listed(paths: Paths) -> list[str]:
    if isinstance(paths, str | bytes | os.PathLike) or not isinstance(paths, Iterable):
        return [path_of("paths", paths)]
    return [path_of("paths", path) for path in paths]


def _show(step: str, done: int, total: int) -> None:
    print(f"\r{step:10} {done / max(total, 1):4.0%}", end="", file=sys.stderr, flush=True)
