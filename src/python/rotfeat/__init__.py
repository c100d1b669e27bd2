"""Motion capture as training data: continuous rotations and direction-invariant features.

Each command is a function. It takes the command's flags as keyword arguments, with `_` in place of
`-`, and returns what `--json` prints.

`read`, `from_arrays` and `from_features` return a `Motion`. `Dataset` opens a folder that `extract`
wrote, and `Windows` feeds it to a data loader. `rotfeat.torch` has differentiable functions for
losses, and is the only part that needs PyTorch.
"""

import importlib
from typing import TYPE_CHECKING

from rotfeat import _native, rotation
from rotfeat._clips import Clip
from rotfeat._commands import choose_direction, compare, convert, extract, inspect, report, restore
from rotfeat._dataset import Dataset
from rotfeat._errors import Error, RotfeatWarning
from rotfeat._motion import Motion
from rotfeat._sources import from_arrays, from_features, read
from rotfeat._windows import Windows

__version__: str = _native.VERSION
__all__ = [
    "Clip",
    "Dataset",
    "Error",
    "Motion",
    "RotfeatWarning",
    "Windows",
    "choose_direction",
    "compare",
    "convert",
    "extract",
    "from_arrays",
    "from_features",
    "inspect",
    "read",
    "report",
    "restore",
    "rotation",
]


if TYPE_CHECKING:
    from rotfeat import torch as torch
else:

    def __getattr__(name: str) -> object:
        """`rotfeat.torch` is imported when it is first used."""
        if name == "torch":
            return importlib.import_module("rotfeat.torch")
        raise AttributeError(f"module 'rotfeat' has no attribute {name!r}")
