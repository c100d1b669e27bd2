"""`extract` for motions that are in no file."""

import json
import os
import re
import tempfile
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from rotfeat import _native
from rotfeat._arguments import Keywords
from rotfeat._errors import Error
from rotfeat._motion import Motion

Motions = Mapping[str, Motion] | Iterable[tuple[str, Motion]]
# A command's result, each warning's code and message, and the errors of the clips that failed.
Said = tuple[dict[str, Any], list[tuple[str, str]], list[str]]


def extract_motions(
    pairs: Iterable[Any],
    options: Keywords,
    jobs: int | None,
    show: Callable[[str, int, int], object] | None,
) -> Said:
    """Each motion goes to a temporary file as it comes, so they need not all fit in memory."""
    with tempfile.TemporaryDirectory(prefix="rotfeat-") as folder:
        spool = _native.Spool(folder, options)
        for pair in pairs:
            match pair:
                case (str() as name, Motion() as motion):
                    spool.add(name, motion._native)
                case _:
                    raise Error(
                        f"expected an id, as a string, and a Motion, but found {pair!r:.80}"
                    )
        file = re.compile(
            re.escape(os.path.join(folder, "motions", "")) + r"(.*?)\.motion\b(?![./])"
        )
        try:
            text, warnings, errors = spool.extract(jobs, show)
        except Error as error:
            raise Error(_with_ids(str(error), file)) from None
    result, warnings, errors = _with_ids((json.loads(text), warnings, errors), file)
    return result, warnings, errors


def _with_ids(value: Any, file: re.Pattern[str]) -> Any:
    """With each motion's id in place of its temporary file, however deeply that is named."""
    if isinstance(value, str):
        return file.sub(r"\1", value)
    if isinstance(value, dict):
        return {key: _with_ids(item, file) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(_with_ids(item, file) for item in value)
    return value
