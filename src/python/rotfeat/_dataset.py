"""A dataset, opened once."""

import copy
import hashlib
import json
import math
import os
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rotfeat import _native
from rotfeat._arguments import PathLike, names_in, path_of, suggestion, whole
from rotfeat._clips import INDEX_FILE, Clip, read_clips
from rotfeat._errors import Error, warn
from rotfeat._motion import Floats, Motion

_STATS_FILE = "stats.parquet"
_MAX_KINDS_LISTED = 8
# The columns of a frames file that are not float32.
KEYS = ("clip", "frame", "time")


@dataclass(frozen=True)
class StoredClip:
    """What a frames file says of itself. Lists of joints have the root first."""

    names: list[str]
    parents: list[int]
    offsets: list[list[float]]
    # Where `--joints` left a joint's parent out: that parent's rotation and position at rest,
    # relative to the nearest ancestor that was kept.
    gaps: list[tuple[list[list[float]], list[float]] | None]
    feet: list[str]
    body_axes: list[list[float]]
    first_root_height: float
    start_time: float
    shapes: dict[str, list[int]]

    def shape_of(self, column: str) -> tuple[int, ...]:
        if column not in self.shapes:
            raise Error(f"the dataset has no column `{column}`{suggestion(column, self.shapes)}")
        return tuple(self.shapes[column])


class Dataset:
    """A folder that `extract` wrote: its clips, their labels and their skeleton.

    You can pass it wherever a dataset's path is accepted. Opening it does not read any frames.

    Args:
        path: The dataset's folder.
        skeleton: Keep only the clips that have this skeleton id.
        group: Keep only the clips in this direction group.

    Attributes:
        path: The folder, as an absolute path.
        clips: The clips, sorted by id.
    """

    def __init__(
        self, path: PathLike, skeleton: str | None = None, group: int | None = None
    ) -> None:
        self.path = os.path.abspath(path_of("path", path))
        self._fingerprint = self._hash_tables()
        self.clips, self._label_rows = read_clips(self.path)
        self._keep(skeleton, group)

    def __fspath__(self) -> str:
        return self.path

    def __repr__(self) -> str:
        return f"<Dataset of {len(self.clips)} clips in {self.path}>"

    @property
    def names(self) -> list[str]:
        """The names of the root and then of the joints in the arrays. Parents precede children."""
        return list(self._first.names)

    @property
    def parents(self) -> list[int]:
        """The index in `names` of each joint's parent, and -1 for the root."""
        return list(self._first.parents)

    @property
    def offsets(self) -> Floats:
        """Each joint's translation from its parent, (N, 3). The root's is zero.

        Raises `Error` if the clips have different bones. In that case, use `offsets_of`.
        """
        if (other := self._differences[0]) is not None:
            raise Error(
                f"{self.path}: the bones of {other.id} differ from those of {self.clips[0].id}"
                + (", because the skeleton is not symmetric" if other.mirrored else "")
                + "; extract with --retarget humanoid, or use offsets_of(clip) for each clip"
            )
        return np.array(self._first.offsets, np.float32)

    @property
    def feet(self) -> list[str]:
        """The names of the joints in the `contacts` column, in order."""
        return list(self._first.feet)

    @cached_property
    def fps(self) -> float:
        """Frames per second. Raises `Error` if the clips have different frame rates."""
        first = self.clips[0]
        for other in self.clips:
            if not math.isclose(other.fps, first.fps, rel_tol=1e-4):
                raise Error(
                    f"{self.path}: {first.id} has {first.fps:g} fps and {other.id} has "
                    f"{other.fps:g}; extract with --fps"
                )
        return first.fps

    def offsets_of(self, clip: Clip | str) -> Floats:
        """Returns the bone offsets of one clip.

        Args:
            clip: One of `clips`, or its id.

        Returns:
            Each joint's translation from its parent, (N, 3). The root's is zero.
        """
        return np.array(self._stored(self._clip(clip)).offsets, np.float32)

    def load(
        self, clip: Clip | str, columns: str | Iterable[str] | None = None
    ) -> dict[str, NDArray[Any]]:
        """Reads one whole clip.

        Args:
            clip: One of `clips`, or its id.
            columns: The columns to read; by default all except `clip`.

        Returns:
            A dict from column name to array, with the frames on the first axis, not normalised.
        """
        clip = self._clip(clip)
        stored = self._stored(clip)
        known = [name for name in stored.shapes if name != "clip"]
        names = known if columns is None else names_in("columns", columns)
        shapes = {name: stored.shape_of(name) for name in names if name not in KEYS}
        as_stored = [(n, [0.0] * math.prod(s), [1.0] * math.prod(s)) for n, s in shapes.items()]
        reader = _native.WindowReader(self.path, [clip.id], as_stored, list(shapes.values()), None)
        if reader.frames() != [clip.frames]:
            raise self._changed()
        frames = np.arange(clip.frames, dtype=np.int32)
        found: dict[str, NDArray[Any]] = {
            "clip": np.broadcast_to(clip.id, clip.frames),
            "frame": frames,
            "time": stored.start_time + frames / clip.fps,
            **dict(zip(shapes, reader.read(0, 0, clip.frames), strict=True)),
        }
        return {name: found[name] for name in names}

    def motion(self, clip: Clip | str) -> Motion:
        """Rebuilds one clip as a `Motion`.

        Args:
            clip: One of `clips`, or its id.

        Returns:
            The motion, including the edits that the dataset was extracted with.
        """
        clip = self._clip(clip)
        file = self._file(clip)
        columns = self.load(clip, _native.columns_to_restore(file, list(self._stored(clip).shapes)))
        arrays = {name: rows.astype(np.float64) for name, rows in columns.items()}
        return Motion(_native.from_features(arrays, file, None, []))

    def _keep(self, skeleton: str | None, group: int | None) -> None:
        group = None if group is None else whole("group", group, 0)
        kept = [
            c for c in self.clips if skeleton in (None, c.skeleton) and group in (None, c.group)
        ]
        if not kept:
            raise self._choose_one(f"no clip has skeleton={skeleton!r} and group={group}")
        self.clips, self._by_id = kept, {clip.id: clip for clip in kept}

    def _narrowed(self, skeleton: str | None, group: int | None) -> "Dataset":
        if skeleton is None and group is None:
            return self
        narrowed = copy.copy(self)
        for cached in ("fps", "_first", "_differences"):
            vars(narrowed).pop(cached, None)
        narrowed._keep(skeleton, group)
        return narrowed

    def _choose_one(self, fault: str) -> Error:
        kinds = sorted({f'(skeleton="{clip.skeleton}", group={clip.group})' for clip in self.clips})
        listed = ", ".join(kinds[:_MAX_KINDS_LISTED] + ["..."] * (len(kinds) > _MAX_KINDS_LISTED))
        return Error(f"{self.path}: {fault}; choose among {listed}")

    def _clip(self, clip: Clip | str) -> Clip:
        name = clip.id if isinstance(clip, Clip) else clip
        if not isinstance(name, str):
            raise Error(f"clip is {clip!r}; expected one of the dataset's clips, or its id")
        if name not in self._by_id:
            raise Error(f"{self.path}: there is no clip `{name}`{suggestion(name, self._by_id)}")
        return self._by_id[name]

    def _file(self, clip: Clip) -> str:
        return os.path.join(self.path, "frames", f"{clip.id}.parquet")

    def _stored(self, clip: Clip) -> StoredClip:
        return StoredClip(**json.loads(_native.describe(self._file(clip))))

    @cached_property
    def _first(self) -> StoredClip:
        """It stands for all the clips, so they must have one skeleton."""
        if len({clip.skeleton for clip in self.clips}) > 1:
            raise self._choose_one(
                "the dataset has several skeletons, which --retarget would merge"
            )
        return self._stored(self.clips[0])

    @cached_property
    def _differences(self) -> list[Clip | None]:
        """A clip whose offsets are not the first one's, and one whose axes are not."""
        _ = self._first
        files = [self._file(clip) for clip in self.clips]
        places = _native.differences(files[0], files)
        return [None if place is None else self.clips[place] for place in places]

    def _lender(self, clip: Clip | str | None) -> str:
        """The frames file whose bones a prediction takes."""
        if clip is not None and (isinstance(clip, Clip) or clip in self._by_id):
            return self._file(self._clip(clip))
        if len({own.skeleton for own in self.clips}) > 1 or any(self._differences):
            if clip is not None:
                self._clip(clip)
            message = (
                f"the dataset's clips have different bones, so those of {self.clips[0].id} were "
                "used; choose another clip with clip="
            )
            warn([("borrowed-footer", message)])
        return self._file(self.clips[0])

    def _hash_tables(self) -> str:
        digest = hashlib.sha256()
        for name in (INDEX_FILE, _STATS_FILE):
            path = os.path.join(self.path, name)
            try:
                if os.path.isfile(path):
                    with open(path, "rb") as file:
                        digest.update(file.read())
            except OSError as cause:
                raise Error(f"{path}: cannot read it: {cause.strerror}") from None
        return digest.hexdigest()

    def _check_unchanged(self) -> None:
        if self._hash_tables() != self._fingerprint:
            raise self._changed()

    def _changed(self) -> Error:
        return Error(f"{self.path}: the dataset has changed since it was opened; open it again")


def opened(dataset: PathLike) -> Dataset:
    return dataset if isinstance(dataset, Dataset) else Dataset(path_of("dataset", dataset))
