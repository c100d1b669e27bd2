"""What goes wrong, and what the user should know."""

import sys
import warnings
from collections.abc import Iterable
from typing import Any


class Error(Exception):
    """A failure, with the message that the command would print.

    If only some clips failed, the others were still processed, and `result` holds what `--json`
    would print.
    """

    result: dict[str, Any] | None = None


class RotfeatWarning(UserWarning):
    """A guess, a repair or a risk to know about. `code` names its kind, as listed in the manual."""

    code: str = ""


def warn(found: Iterable[tuple[str, str]]) -> None:
    """Each code and message, as if from the line that called the package."""
    level = 1
    while sys._getframe(level).f_globals.get("__package__") == __package__:
        level += 1
    for code, message in found:
        warning = RotfeatWarning(f"{message} ({code})")
        warning.code = code
        warnings.warn(warning, stacklevel=level + 1)
