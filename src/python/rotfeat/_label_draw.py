"""Which of a clip's several labels a window gets."""

import ctypes
import multiprocessing
from multiprocessing.context import get_spawning_popen
from typing import Any
from zlib import crc32

from rotfeat._arguments import suggestion
from rotfeat._clips import Clip
from rotfeat._dataset import Dataset
from rotfeat._errors import Error

_WORD = 2**64 - 1


class LabelDraw:
    """A draw depends on the seed, the epoch, the clip and the start, and on no worker's state."""

    def __init__(self, dataset: Dataset, clips: list[Clip], names: list[str], seed: int) -> None:
        known = dataset.clips[0].labels
        for name in names:
            if name not in known:
                remedy = suggestion(name, known) or (
                    f"; the labels are {', '.join(known)}" if known else "; extract with --labels"
                )
                raise Error(f"{dataset.path}: there is no label `{name}`{remedy}")
        self._choices = [_choices(dataset, clip, names) for clip in clips]
        self._seeds = [_mixed(seed << 32 | crc32(clip.id.encode())) for clip in clips]
        # In shared memory, so that it reaches a loader's persistent workers.
        self.epoch = multiprocessing.RawValue(ctypes.c_uint32, 0)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"epoch": self.epoch if get_spawning_popen() else self.epoch.value}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if isinstance(state["epoch"], int):
            self.epoch = multiprocessing.RawValue(ctypes.c_uint32, state["epoch"])

    def __call__(self, clip: int, start: int) -> dict[str, str]:
        choices = self._choices[clip]
        if len(choices) == 1:
            return choices[0]
        return choices[_mixed(self._seeds[clip] ^ self.epoch.value << 32 ^ start) % len(choices)]


def _choices(dataset: Dataset, clip: Clip, names: list[str]) -> list[dict[str, str]]:
    """A whole row is drawn, so that labels that belong together stay so.

    A row's empty cell takes the clip's first value of that label.
    """
    first = {name: (clip.labels[name] or [""])[0] for name in names}
    rows = (row for row in dataset._label_rows.get(clip.id, []) if row.keys() & first.keys())
    distinct = dict.fromkeys(tuple((first | row)[name] for name in names) for row in rows)
    choices = [dict(zip(names, cells, strict=True)) for cells in distinct] or [first]
    return [choice | {"clip": clip.id} for choice in choices]


def _mixed(number: int) -> int:
    """SplitMix64's last step, after which each bit depends on all."""
    number = (number ^ number >> 30) * 0xBF58476D1CE4E5B9 & _WORD
    number = (number ^ number >> 27) * 0x94D049BB133111EB & _WORD
    return number ^ number >> 31
