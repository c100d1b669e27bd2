"""Running a command, and turning what it says into warnings and errors."""

import json
import os
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from rotfeat import _native
from rotfeat._arguments import PathLike, keywords, path_of, whole
from rotfeat._errors import Error, warn

Paths = PathLike | Iterable[PathLike]
Progress = bool | Callable[[str, int, int], object] | None
Result = dict[str, Any]

_MAX_THREADS = 1024


def run(command: str, given: Mapping[str, Any]) -> Result:
    """`given` has every parameter of the command's function."""
    paths = _listed(given["a" if command == "compare" else "paths"])
    paths += [] if given.get("b") is None else _listed(given["b"])
    jobs, progress = given["jobs"], given["progress"]
    threads = None if jobs is None else min(whole("jobs", jobs, 1), _MAX_THREADS)
    show = progress if callable(progress) else _show if progress else None
    options = keywords(given, "paths", "a", "b", "jobs", "progress", "quiet")
    try:
        text, warnings, errors = _native.run(command, paths, options, threads, show)
    finally:
        if show is _show:
            print(file=sys.stderr)
    result: Result = json.loads(text)
    warn([] if given["quiet"] else warnings)
    if errors:
        error = Error("\n".join(errors))
        error.result = result
        raise error
    return result


def _listed(paths: Paths) -> list[str]:
    if isinstance(paths, str | bytes | os.PathLike) or not isinstance(paths, Iterable):
        return [path_of("paths", paths)]
    return [path_of("paths", path) for path in paths]


def _show(step: str, done: int, total: int) -> None:
    print(f"\r{step:10} {done / max(total, 1):4.0%}", end="", file=sys.stderr, flush=True)
