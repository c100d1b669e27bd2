"""One motion in memory."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from rotfeat import _native
from rotfeat._arguments import PathLike, floats, keywords, path_of, whole
from rotfeat._errors import Error, warn

Floats = NDArray[np.float32]


class Motion:
    """A skeleton's motion, with Y up. `read`, `from_arrays` and `from_features` make one.

    In every array the root comes first, and the joints are in the order of `names`.
    """

    def __init__(self, native: _native.Motion, given_names: Sequence[str] = ()) -> None:
        self._native, self._given_names = native, given_names
        self._nodes = native.nodes()
        # The library keeps each joint's descendants together, which a user's order need not.
        rank = {name: place for place, name in enumerate(given_names)}
        rank |= {name.rsplit(":")[-1]: place for name, place in rank.items()} | rank
        self._ranks = [-1] + [rank.get(name, 0) for name, _ in self._nodes[1:]]
        self._order = sorted(range(len(self._nodes)), key=self._ranks.__getitem__)

    def __len__(self) -> int:
        return self._native.frames()

    def __repr__(self) -> str:
        return f"<Motion of {len(self._nodes)} joints, {len(self)} frames at {self.fps:g} fps>"

    @property
    def names(self) -> list[str]:
        """The root's, and then the joints'."""
        return [self._nodes[node][0] for node in self._order]

    @property
    def parents(self) -> list[int]:
        """The place of each one's parent in `names`, and -1 for the root."""
        places: dict[int | None, int] = {node: place for place, node in enumerate(self._order)}
        return [places.get(self._nodes[node][1], -1) for node in self._order]

    @property
    def fps(self) -> float:
        """Frames per second."""
        return self._native.fps()

    @property
    def roles(self) -> dict[str, str]:
        """For a humanoid, the name of the joint that has each of VRM's roles."""
        return dict(self._native.roles())

    @cached_property
    def positions(self) -> Floats:
        """World positions, (T, N, 3)."""
        return self._ordered(self._native.positions())

    def rotations(self, representation: str = "6d") -> Floats:
        """Rotations relative to the parent, (T, N, k). The root's is in the world."""
        return self._ordered(self._native.rotations(str(representation)))

    def features(
        self, direction: PathLike | Iterable[float] = "auto", **options: Any
    ) -> dict[str, NDArray[Any]]:
        """Each column that `extract` would write but `clip`, in its shape, with frames first.

        To suit a trained model, give its dataset as `direction`. The options are `features`,
        `rotations`, `with_`, `joints`, `exclude_joints`, `feet`, `margin`, and those of editing.
        """
        columns, warnings, edited = self._native.features(
            keywords({"direction": direction, **options})
        )
        warn(warnings)
        of = self if edited is None else self._next(edited, "retarget" not in options)
        found: dict[str, NDArray[Any]] = {
            "frame": np.arange(len(of), dtype=np.int32),
            "time": np.array(of._native.times()),
        }
        return found | {
            name: rows if joints is None else of._ordered(rows, joints)
            for name, rows, joints in columns
        }

    def mirror(self) -> "Motion":
        """The mirror image: world x negated, and left and right swapped."""
        return self._next(self._native.mirrored())

    def resample(self, fps: float) -> "Motion":
        """The motion at another frame rate."""
        return self._next(self._native.edited(keywords({"fps": fps})))

    def retarget(self, target: PathLike = "humanoid") -> "Motion":
        """The motion on the built-in skeleton, or on that of any file that rotfeat reads."""
        return self._next(self._native.edited(keywords({"retarget": target})), keeps_order=False)

    def write(self, path: PathLike, *, force: bool = False) -> None:
        """Writes a .bvh or a .glb. Only `force` replaces a file that rotfeat did not write."""
        self._native.write(path_of("path", path), bool(force))

    def _next(self, native: _native.Motion, keeps_order: bool = True) -> "Motion":
        warn(warning for warning in native.warnings() if warning not in self._native.warnings())
        return Motion(native, self._given_names if keeps_order else ())

    def _ordered(self, rows: Floats, nodes: Sequence[int] | None = None) -> Floats:
        ranks = self._ranks if nodes is None else [self._ranks[node] for node in nodes]
        return (
            rows if ranks == sorted(ranks) else np.take(rows, np.argsort(ranks, kind="stable"), 1)
        )


def read(path: PathLike, *, take: str | int | None = None, **options: Any) -> Motion:
    """Reads one clip, in any format. `take` picks one of several, by name or number.

    The options are `extract`'s for reading and editing, such as `up`, `rig`, `retarget` and `fps`.
    """
    name = path_of("path", path)
    native = _native.read(name, None if take is None else str(take), keywords(options))
    warn((code, f"{name}: {message}") for code, message in native.warnings())
    return Motion(native)


def from_arrays(
    names: Iterable[str],
    parents: Iterable[int],
    offsets: ArrayLike,
    rotations: ArrayLike,
    root_pos: ArrayLike,
    fps: float,
    representation: str = "rotvec",
    **options: Any,
) -> Motion:
    """A motion from its skeleton and its rotations. The options are those of `read`.

    The root comes first, with parent -1. `offsets` is (N, 3), each from its parent; `rotations` is
    (T, N, k), each relative to its parent; and `root_pos` is (T, 3), in the world.
    """
    if not isinstance(names, Iterable) or not isinstance(parents, Iterable):
        raise Error("expected a list of names, and one of parents")
    given, rate = [str(name) for name in names], floats("fps", fps)
    if rate.size != 1:
        raise Error(f"fps is {fps!r}; expected one number")
    arrays = [
        floats("offsets", offsets),
        floats("rotations", rotations),
        floats("root_pos", root_pos),
    ]
    numbers = [whole("a parent", parent, -1) for parent in parents]
    native = _native.from_arrays(
        given, numbers, arrays, rate.item(), str(representation), keywords(options)
    )
    warn(native.warnings())
    return Motion(native, () if options.get("retarget") else given)


def from_features(
    columns: Mapping[str, ArrayLike], like: PathLike, *, clip: str | None = None, **options: Any
) -> Motion:
    """A motion from a model's arrays, in the dataset's units and with the frames first.

    `like` is the dataset, or one of its frames files; `clip` names the clip whose bones are used.
    `from_`, `features` and `rotations` are as for `restore`, and the options of editing apply.
    """
    if not isinstance(columns, Mapping):
        raise Error("columns is no dict; expected one from each column's name to its array")
    named = dict(keywords(options))
    choices = [None if (x := named.pop(key, None)) is None else str(x) for key in _CHOICES]
    arrays = {str(name): floats(name, rows) for name, rows in columns.items() if name != "clip"}
    native = _native.from_features(
        arrays, path_of("like", like), clip, choices, list(named.items())
    )
    warn(native.warnings())
    return Motion(native)


_CHOICES = ("from", "features", "rotations")
