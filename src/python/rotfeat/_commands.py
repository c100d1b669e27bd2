"""The commands.

Besides its flags, each takes `jobs`, and `progress`: True, or a function of the pass's name and its
bytes so far and in all.
"""

import json
import os
import sys
from collections.abc import Iterable
from typing import Any

from rotfeat import _native
from rotfeat._arguments import PathLike, keywords, path_of, whole
from rotfeat._errors import Error, warn

Paths = PathLike | Iterable[PathLike]
Result = dict[str, Any]


def extract(paths: Paths, output: PathLike = "features", **options: Any) -> Result:
    """Turns clips into a dataset. `paths` are files, folders or patterns."""
    return _run("extract", paths, output=output, **options)


def convert(paths: Paths, output: PathLike = "converted", **options: Any) -> Result:
    """Writes clips in the format `to`: "bvh", "glb" or "humanml3d"."""
    return _run("convert", paths, output=output, **options)


def restore(paths: Paths, output: PathLike = "restored", **options: Any) -> Result:
    """Turns a dataset, or Parquet files of predictions, back into BVH or GLB."""
    return _run("restore", paths, output=output, **options)


def report(paths: Paths, output: PathLike = "report.html", **options: Any) -> Result:
    """Writes one HTML page that shows the clips and their directions."""
    return _run("report", paths, output=output, **options)


def inspect(paths: Paths = ".", **options: Any) -> Result:
    """What was read, assumed and found wrong in clips or a dataset."""
    return _run("inspect", paths, **options)


def choose_direction(paths: Paths = ".", **options: Any) -> Result:
    """Each clip's clearances, and the direction that `extract` would use."""
    return _run("choose-direction", paths, **options)


def compare(a: Paths, b: PathLike | None = None, **options: Any) -> Result:
    """The errors between two clips, or two folders matched by clip id. `a` may list both."""
    return _run("compare", _listed(a) + ([] if b is None else _listed(b)), **options)


def _listed(paths: Paths) -> list[str]:
    if isinstance(paths, str | bytes | os.PathLike) or not isinstance(paths, Iterable):
        return [path_of("paths", paths)]
    return [path_of("paths", path) for path in paths]


def _show(step: str, done: int, total: int) -> None:
    print(f"\r{step:10} {done / max(total, 1):4.0%}", end="", file=sys.stderr, flush=True)


def _run(command: str, paths: Paths, /, **options: Any) -> Result:
    jobs, progress = options.pop("jobs", None), options.pop("progress", None)
    show = progress if callable(progress) else _show if progress else None
    threads = None if jobs is None else min(whole("jobs", jobs, 1), 1024)
    listed, quiet = _listed(paths), options.pop("quiet", False)
    options.pop("json", None)
    try:
        text, warnings, errors = _native.run(command, listed, keywords(options), threads, show)
    finally:
        if show is _show:
            print(file=sys.stderr)
    result: Result = json.loads(text)
    warn([] if quiet else warnings)
    if errors:
        error = Error("\n".join(errors))
        error.result = result
        raise error
    return result
