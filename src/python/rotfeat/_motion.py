"""One motion in memory."""

import json
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rotfeat import _native
from rotfeat._arguments import PathLike, checks_keywords, keywords, path_of
from rotfeat._errors import Error, warn

Floats = NDArray[np.float32]


class NoSliceError(Error, TypeError):
    """An index that is no slice."""


class Motion:
    """A skeleton's motion, with Y up. `read`, `from_arrays` and `from_features` create one.

    In every array the root comes first, and the joints are in the order of `names`. A motion is
    immutable: edits and slices such as `motion[a:b]` return a new one. `len(motion)` is the number
    of frames, and a motion can be pickled.
    """

    def __init__(self, native: _native.Motion) -> None:
        self._native, self._nodes = native, native.nodes()
        # The library keeps each joint's descendants together, which a user's order need not.
        self._ranks = native.ranks()
        self._order = sorted(range(len(self._nodes)), key=self._ranks.__getitem__)

    def __len__(self) -> int:
        return self._native.frames()

    def __getitem__(self, frames: slice) -> "Motion":
        """Returns a range of frames as a new motion. The frames keep their original `time`."""
        if not isinstance(frames, slice):
            raise NoSliceError(f"index a motion with a slice, such as motion[3:4], not {frames!r}")
        start, stop, step = frames.indices(len(self))
        if step != 1:
            raise Error(
                f"cannot slice a motion with step {step}; use resample() to change its rate"
            )
        return Motion(self._native.sliced(start, stop))

    def __getstate__(self) -> dict[str, Any]:
        own = ("_nodes", "_ranks", "_order", "positions")
        state = {name: value for name, value in vars(self).items() if name not in own}
        return state | {"_native": self._native.to_bytes()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        Motion.__init__(self, _native.from_bytes(state["_native"]))

    def __copy__(self) -> "Motion":
        return Motion(self._native)

    def __repr__(self) -> str:
        return f"<Motion of {len(self._nodes)} joints, {len(self)} frames at {self.fps:g} fps>"

    @property
    def names(self) -> list[str]:
        """The joint names, with the root first."""
        return [self._nodes[node][0] for node in self._order]

    @property
    def parents(self) -> list[int]:
        """The index in `names` of each joint's parent, and -1 for the root."""
        places: dict[int | None, int] = {node: place for place, node in enumerate(self._order)}
        return [places.get(self._nodes[node][1], -1) for node in self._order]

    @property
    def offsets(self) -> Floats:
        """Each joint's translation from its parent, (N, 3). The root's is zero.

        For a joint whose translation is animated, this is its typical translation.
        """
        return self._native.offsets()[self._order]

    @property
    def fps(self) -> float:
        """Frames per second."""
        return self._native.fps()

    @property
    def roles(self) -> dict[str, str]:
        """For a humanoid, a dict from each VRM role, such as "hips", to the name of its joint."""
        return dict(self._native.roles())

    @cached_property
    def positions(self) -> Floats:
        """World positions, (T, N, 3)."""
        return self._ordered(self._native.positions())

    def rotations(self, representation: str = "6d") -> Floats:
        """Each joint's rotation relative to its parent. The root's is in world axes.

        Args:
            representation: Any representation listed in `rotfeat.rotation`.

        Returns:
            An array of shape (T, N, k).
        """
        return self._ordered(self._native.rotations(str(representation)))

    @checks_keywords()
    def features(
        self,
        direction: PathLike | Iterable[float] | None = None,
        *,
        like: PathLike | None = None,
        # The keywords below are generated from the flags.
        features: str | Iterable[str] | None = None,
        rotations: str | Iterable[str] | None = None,
        with_: str | Iterable[str] | None = None,
        trajectory_times: str | float | Iterable[float] | None = None,
        joints: str | Iterable[str] | None = None,
        exclude_joints: str | Iterable[str] | None = None,
        feet: str | Iterable[str] | None = None,
        despike: bool = False,
        smooth: float | None = None,
        retarget: PathLike | None = None,
        no_ik: bool = False,
        height: float | None = None,
        scale: float | None = None,
        ground: bool = False,
        fps: float | None = None,
        margin: float | None = None,
        samples: int | None = None,
        no_refine: bool = False,
        strict: bool = False,
    ) -> dict[str, NDArray[Any]]:
        """Computes the columns that `extract` would write for this motion.

        Args:
            direction: "auto", "facing", "lateral", "search", a vector in body axes, a plan or a
                dataset. By default, the direction of `like` if given, and otherwise "auto".
            like: A `Dataset` or its folder. Its edits, options and direction are reused, so that
                the features match a model trained on it. If they cannot, you get a warning.
            features: The feature sets to write. gf (global features) are in world axes. The others
                remove the body's heading, so they do not depend on which way it is turned: dif
                (direction-invariant features) take the heading from where the hips face; dim
                (direction-invariant by motion direction) from a body direction that stays away from
                vertical; steady also uses the previous frame, so it works in any pose. Any of "gf",
                "dif", "dim", "steady". Default: gf,dif,dim.
            rotations: The rotation representations to write. Any of "6d", "5d", "quat",
                "quat-xyzw", "quat-hemisphere", "6d-rows", "matrix", "rotvec", "euler",
                "euler-sincos". Default: 6d,5d,quat.
            with_: Extra columns to write. Any of "end-sites", "links", "contacts", "quality",
                "trajectory".
            trajectory_times: The time offsets of the trajectory columns, in seconds, negative for
                the past; by default 1/3, 2/3 and 1.
            joints: The joints to include, by name or glob pattern; by default all.
            exclude_joints: Joints to leave out, by name or glob pattern; they are still used to
                compute the others' positions.
            feet: The joints to detect foot contacts for; by default each leg's ankle and toe.
            despike: Repair the one-frame spikes that inspect reports, by interpolation. Applied
                before `cuts`.
            smooth: Low-pass filter the rotations and the root's path at this frequency, with no
                delay. Applied before `cuts`.
            retarget: Retarget every humanoid clip to one skeleton: humanoid, humanoid-hands, smpl,
                smplh, smplx, or the skeleton in a file.
            no_ik: With `retarget`, only copy the rotations and scale the path, without the inverse
                kinematics that keeps feet and hands in place.
            height: Scale each clip so that its T-pose is this tall, from sole to crown.
            scale: Multiply every length by this factor; 0.056444 converts CMU's units to metres.
                Default: 1.
            ground: Move each clip up or down so that its floor is at y = 0.
            fps: Resample to this frame rate.
            margin: The smallest safe clearance, in degrees. A direction's clearance is its smallest
                angle to the vertical during a clip; near zero, its heading jumps. A saved plan has
                its own margin. Default: 20.
            samples: How many evenly spread directions the search starts from. Default: 4096.
            no_refine: Use the best sampled direction, without refining it to the exact optimum.
            strict: Treat warnings about a clip as errors, so that the clip fails.

        Returns:
            A dict of every column except `clip`, with the frames on the first axis.
        """
        options = keywords(locals(), "self")
        # A `Dataset` of one group stands for that group's direction.
        if direction is None and len(groups := {c.group for c in getattr(like, "clips", [])}) == 1:
            options += keywords({"group": groups.pop()})
        columns, warnings, edited = self._native.features(options)
        warn(warnings)
        motion = self._next(edited)
        found: dict[str, NDArray[Any]] = {
            "frame": np.arange(len(motion), dtype=np.int32),
            "time": np.array(motion._native.times()),
        }
        return found | {
            name: rows if joints is None else motion._ordered(rows, joints)
            for name, rows, joints in columns
        }

    def quality(self) -> dict[str, Any]:
        """Measures the motion's quality, as `extract --with quality` does. The floor is y = 0.

        Returns:
            A dict with `faults`, a list of dicts of `kind`, `joint` and `frame`, and the numbers
            `foot_skate`, `penetration`, `floating` and `jerk`.
        """
        found: dict[str, Any] = json.loads(self._native.quality())
        return found

    def mirror(self) -> "Motion":
        """Mirrors the motion.

        Returns:
            A new motion, with world x negated, and left and right swapped.
        """
        return self._next(self._native.mirrored())

    def resample(self, fps: float) -> "Motion":
        """Resamples the motion to another frame rate.

        Args:
            fps: Frames per second.

        Returns:
            A new motion that starts at the same frame.
        """
        return self._next(self._native.edited(keywords({"fps": fps})))

    def retarget(self, target: PathLike = "humanoid") -> "Motion":
        """Retargets the motion to another skeleton.

        Args:
            target: "humanoid", "humanoid-hands", "smpl", "smplh", "smplx", or any file that
                rotfeat reads.

        Returns:
            A new motion, with the target's joints.
        """
        return self._next(self._native.edited(keywords({"retarget": target})))

    def write(
        self,
        path: PathLike,
        *,
        root_motion: str | None = None,
        zero_pose: str | None = None,
        force: bool = False,
    ) -> None:
        """Writes the motion to a file.

        Args:
            path: The file to write. Its extension sets the format: .bvh, .glb, or .npz for SMPL-X.
            root_motion: Where to put the movement across the floor: "hips", "root" for a bone above
                them, or "none" to play in place. Default: hips.
            zero_pose: The pose of a BVH when all its rotations are zero: "source" or "t-pose".
                Default: source.
            force: Allow overwriting a file that you have changed, or that rotfeat did not write.
        """
        options = {"root_motion": root_motion, "zero_pose": zero_pose, "force": bool(force)}
        warn(self._native.write(path_of("path", path), keywords(options)))

    def _next(self, native: _native.Motion) -> "Motion":
        warn(warning for warning in native.warnings() if warning not in self._native.warnings())
        return Motion(native)

    def _ordered(self, rows: Floats, nodes: Sequence[int] | None = None) -> Floats:
        ranks = self._ranks if nodes is None else [self._ranks[node] for node in nodes]
        return (
            rows if ranks == sorted(ranks) else np.take(rows, np.argsort(ranks, kind="stable"), 1)
        )
