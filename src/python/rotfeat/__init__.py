"""Motion capture as training data: continuous rotations and direction-invariant features.

The commands take their flags as keywords, with `_` for `-`, and give what `--json` prints.
`read`, `from_arrays` and `from_features` give a `Motion`, and `Windows` feeds a data loader.
"""

from rotfeat import _native, rotation
from rotfeat._commands import choose_direction, compare, convert, extract, inspect, report, restore
from rotfeat._errors import Error, RotfeatWarning
from rotfeat._motion import Motion
from rotfeat._sources import from_arrays, from_features, read
from rotfeat._windows import Windows

__version__: str = _native.VERSION
__all__ = [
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
