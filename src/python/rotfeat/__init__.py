"""Motion capture as training data: continuous rotations and direction-invariant features.

The commands take their flags as keywords, with `_` for `-`, and give what `--json` prints.
`read`, `from_arrays` and `from_features` give a `Motion`. `Dataset` opens what `extract` wrote, and
`Windows` feeds it to a data loader. `rotfeat.torch`, which alone needs PyTorch, is for losses.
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
