"""A dataset's clips, from its tables."""

import json
import os
from dataclasses import dataclass, field
from typing import Any

from rotfeat import _native
from rotfeat._errors import Error

INDEX_FILE, LABELS_FILE = "clips.parquet", "labels.parquet"
_LISTED = ("clip", "frames", "split", "mirrored", "fps", "skeleton", "group")
_QUALITY = ("faults", "foot_skate", "penetration", "floating", "jerk")


@dataclass(frozen=True)
class Clip:
    """One clip of a dataset.

    Attributes:
        id: The clip's name, including any folders. A mirrored copy's id ends in ".mirror".
        frames: The number of frames.
        split: "train", "val" or "test".
        mirrored: Whether it is a mirrored copy.
        fps: Frames per second.
        skeleton: An id shared by all clips that have the same joint names and parents.
        group: The number of its direction group. Clips in one group share a motion direction.
        labels: For each of the dataset's labels, this clip's distinct values. A list may be empty.
        quality: `faults`, `foot_skate`, `penetration`, `floating` and `jerk`, if the dataset was
            extracted with `with_="quality"`; otherwise empty.
    """

    id: str
    frames: int
    split: str
    mirrored: bool
    fps: float
    skeleton: str
    group: int
    labels: dict[str, list[str]] = field(hash=False)
    quality: dict[str, Any] = field(hash=False, compare=False)


class _NoQuality(dict[str, Any]):
    def __missing__(self, name: str) -> Any:
        raise KeyError(f"there is no {name}: the dataset was extracted without --with quality")


LabelRows = list[dict[str, str]]


def read_clips(folder: str) -> tuple[list[Clip], dict[str, LabelRows]]:
    """Also each labelled clip's rows of labels, without their empty cells."""
    path = os.path.join(folder, INDEX_FILE)
    if not os.path.isfile(path):
        raise Error(
            f"{folder}: this is not a finished dataset; pass the folder that contains {INDEX_FILE}"
        )
    table = _table(path, [*_LISTED, *_QUALITY], needed=_LISTED)
    has_quality = all(name in table for name in _QUALITY)
    names, labels = _read_labels(os.path.join(folder, LABELS_FILE))

    def clip(row: dict[str, Any]) -> Clip:
        own = labels.get(row["clip"], [])
        return Clip(
            row["clip"],
            **{name: row[name] for name in _LISTED[1:]},
            labels={n: list(dict.fromkeys(cells[n] for cells in own if n in cells)) for n in names},
            quality={name: row[name] for name in _QUALITY} if has_quality else _NoQuality(),
        )

    return [clip(row) for row in _rows(table)], labels


def _read_labels(path: str) -> tuple[list[str], dict[str, LabelRows]]:
    if not os.path.exists(path):
        return [], {}
    table = _table(path, None, needed=("clip",))
    labels: dict[str, LabelRows] = {}
    for row in _rows(table):
        own = labels.setdefault(row.pop("clip"), [])
        own.append({name: str(cell) for name, cell in row.items() if cell not in (None, "")})
    return [name for name in table if name != "clip"], labels


def _table(path: str, columns: list[str] | None, needed: tuple[str, ...]) -> dict[str, list[Any]]:
    table: dict[str, list[Any]] = json.loads(_native.table(path, columns))
    for name in needed:
        if name not in table or None in table[name]:
            raise Error(f"{path}: the column {name} is missing, or has nulls; run extract again")
    return table


def _rows(table: dict[str, list[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]
