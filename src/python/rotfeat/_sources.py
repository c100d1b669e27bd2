"""Making a motion: from a file, from arrays, or from a model's features."""

from collections.abc import Iterable, Mapping
from typing import Any

from numpy.typing import ArrayLike, NDArray

from rotfeat import _native
from rotfeat._arguments import PathLike, checks_keywords, floats, keywords, path_of, whole
from rotfeat._clips import Clip
from rotfeat._dataset import Dataset
from rotfeat._errors import Error, warn
from rotfeat._motion import Motion

# Version 0.2.0 let from_features take these, though the dataset decides them all.
_OF_READING = ("skip_frames", "up", "root", "forward", "body_up", "positions", "source_fps")


@checks_keywords()
def read(
    path: PathLike,
    *,
    take: str | int | None = None,
    # The keywords below are generated from the flags.
    skip_last: int | str | None = None,
    cuts: PathLike | None = None,
    despike: bool = False,
    smooth: float | None = None,
    retarget: PathLike | None = None,
    no_ik: bool = False,
    height: float | None = None,
    scale: float | None = None,
    ground: bool = False,
    fps: float | None = None,
    skip_frames: int | str | None = None,
    up: str | None = None,
    root: str | None = None,
    forward: str | None = None,
    body_up: str | None = None,
    positions: str | None = None,
    source_fps: float | None = None,
    span: str | None = None,
    strip_namespaces: bool = False,
    rig: PathLike | None = None,
    rest: PathLike | None = None,
    asf: PathLike | None = None,
    body_model: PathLike | None = None,
    smpl_family: str | None = None,
    smpl_hands: str | None = None,
    mean: PathLike | None = None,
    std: PathLike | None = None,
    strict: bool = False,
) -> Motion:
    """Reads one clip, in any format.

    Args:
        path: The file.
        take: One of the file's several takes or cuts, by name or number.
        skip_last: Trailing frames to drop; auto drops a rest pose that ends a take. Default: 0.
        cuts: A CSV or TSV of clip, start, end and an optional name; each row becomes a clip.
        despike: Replace each spike that inspect finds by interpolation; it comes before `cuts`.
        smooth: Filter out what is faster than this from the rotations and the path, with no delay;
            it comes before `cuts`.
        retarget: Put every humanoid clip on one skeleton: humanoid, humanoid-hands, smpl, smplh,
            smplx, or that of a file.
        no_ik: With `retarget`, only copy the rotations and scale the path; hold no foot or hand.
        height: Scale each clip so that its T-pose is this tall, from sole to crown.
        scale: Multiply every length; 0.056444 turns CMU's units into metres. Default: 1.
        ground: Move each clip up or down so that its floor is y = 0.
        fps: Resample to this frame rate.
        skip_frames: Leading frames to drop; auto drops a T-pose that a converter put in front.
            Default: auto.
        up: The file's up axis: y, z, x, -y, -z or -x. Default: auto.
        root: The joint that carries the body; also picks one of several ROOTs. Default: auto.
        forward: Where the body faces, in the root joint's own coordinates. Default: auto.
        body_up: From the feet to the head, in the root joint's own coordinates. Default: auto.
        positions: Whether position channels replace a joint's OFFSET or add to it; root adds only
            the root's. Default: auto.
        source_fps: The frame rate, where a file's is wrong; glTF and FBX curves are sampled at it.
        span: How long an FBX take lasts: as long as it says, or from its first key to its last.
            Default: take.
        strip_namespaces: Drop everything up to the last colon of each joint's name, as in
            mixamorig:Hips.
        rig: A rigs.json, or a dataset that holds one; what it leaves out is found as usual.
        rest: A file whose rest pose the clips take, matched by joint name: their character, or a
            T-pose.
        asf: The skeleton of AMC files; by default the .asf beside each that is named for it.
        body_model: Your SMPL, SMPL+H or SMPL-X body model, or a folder of them; bone lengths then
            follow each clip's betas.
        smpl_family: The family of SMPL clips, where the number of their joints misleads. One of
            "smpl", "smplh", "smplx".
        smpl_hands: Whether SMPL fingers are measured from a flat hand or a relaxed one; by default
            relative only in Motion-X. One of "absolute", "relative".
        mean: With `std`, the Mean.npy that HumanML3D vectors were normalised with.
        std: With `mean`, their Std.npy.
        strict: Make a warning fail its clip.

    Returns:
        The motion, after any edits.
    """
    options, name = keywords(locals(), "path", "take"), path_of("path", path)
    native = _native.read(name, None if take is None else str(take), options)
    warn((code, f"{name}: {message}") for code, message in native.warnings())
    return Motion(native)


@checks_keywords()
def from_arrays(
    names: Iterable[str],
    parents: Iterable[int],
    offsets: ArrayLike,
    rotations: ArrayLike,
    root_pos: ArrayLike,
    fps: float,
    representation: str = "rotvec",
    *,
    skip_frames: int | str | None = 0,
    # The keywords below are generated from the flags.
    skip_last: int | str | None = None,
    despike: bool = False,
    smooth: float | None = None,
    retarget: PathLike | None = None,
    no_ik: bool = False,
    height: float | None = None,
    scale: float | None = None,
    ground: bool = False,
    up: str | None = None,
    root: str | None = None,
    forward: str | None = None,
    body_up: str | None = None,
    positions: str | None = None,
    source_fps: float | None = None,
    span: str | None = None,
    strip_namespaces: bool = False,
    rig: PathLike | None = None,
    rest: PathLike | None = None,
    asf: PathLike | None = None,
    body_model: PathLike | None = None,
    smpl_family: str | None = None,
    smpl_hands: str | None = None,
    mean: PathLike | None = None,
    std: PathLike | None = None,
    strict: bool = False,
) -> Motion:
    """Makes a motion from its skeleton and its rotations.

    Args:
        names: The N joints, with the root first.
        parents: The place of each one's parent in `names`, and -1 for the root.
        offsets: (N, 3), each from its parent.
        rotations: (T, N, k), each relative to its parent.
        root_pos: (T, 3), in the world.
        fps: The frames per second of these arrays. `Motion.resample` gives another rate.
        representation: That of `rotations`; any that `rotfeat.rotation` lists.
        skip_frames: Leading frames to drop; "auto" drops a T-pose that was put in front.
        skip_last: Trailing frames to drop; auto drops a rest pose that ends a take. Default: 0.
        despike: Replace each spike that inspect finds by interpolation; it comes before `cuts`.
        smooth: Filter out what is faster than this from the rotations and the path, with no delay;
            it comes before `cuts`.
        retarget: Put every humanoid clip on one skeleton: humanoid, humanoid-hands, smpl, smplh,
            smplx, or that of a file.
        no_ik: With `retarget`, only copy the rotations and scale the path; hold no foot or hand.
        height: Scale each clip so that its T-pose is this tall, from sole to crown.
        scale: Multiply every length; 0.056444 turns CMU's units into metres. Default: 1.
        ground: Move each clip up or down so that its floor is y = 0.
        up: The file's up axis: y, z, x, -y, -z or -x. Default: auto.
        root: The joint that carries the body; also picks one of several ROOTs. Default: auto.
        forward: Where the body faces, in the root joint's own coordinates. Default: auto.
        body_up: From the feet to the head, in the root joint's own coordinates. Default: auto.
        positions: Whether position channels replace a joint's OFFSET or add to it; root adds only
            the root's. Default: auto.
        source_fps: The frame rate, where a file's is wrong; glTF and FBX curves are sampled at it.
        span: How long an FBX take lasts: as long as it says, or from its first key to its last.
            Default: take.
        strip_namespaces: Drop everything up to the last colon of each joint's name, as in
            mixamorig:Hips.
        rig: A rigs.json, or a dataset that holds one; what it leaves out is found as usual.
        rest: A file whose rest pose the clips take, matched by joint name: their character, or a
            T-pose.
        asf: The skeleton of AMC files; by default the .asf beside each that is named for it.
        body_model: Your SMPL, SMPL+H or SMPL-X body model, or a folder of them; bone lengths then
            follow each clip's betas.
        smpl_family: The family of SMPL clips, where the number of their joints misleads. One of
            "smpl", "smplh", "smplx".
        smpl_hands: Whether SMPL fingers are measured from a flat hand or a relaxed one; by default
            relative only in Motion-X. One of "absolute", "relative".
        mean: With `std`, the Mean.npy that HumanML3D vectors were normalised with.
        std: With `mean`, their Std.npy.
        strict: Make a warning fail its clip.

    Returns:
        The motion, after any edits. It keeps the order of `names` unless it is retargeted.
    """
    own = ("names", "parents", "offsets", "rotations", "root_pos", "fps", "representation")
    options = keywords(locals(), "own", *own)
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
    native = _native.from_arrays(given, numbers, arrays, rate.item(), str(representation), options)
    warn(native.warnings())
    return Motion(native)


@checks_keywords(*_OF_READING, "asf", "mean", "std")
def from_features(
    columns: Mapping[str, ArrayLike],
    like: PathLike,
    *,
    clip: Clip | str | None = None,
    # The keywords below are generated from the flags.
    from_: str | None = None,
    features: str | None = None,
    rotations: str | None = None,
    skip_last: int | str | None = None,
    despike: bool = False,
    smooth: float | None = None,
    retarget: PathLike | None = None,
    no_ik: bool = False,
    height: float | None = None,
    scale: float | None = None,
    ground: bool = False,
    fps: float | None = None,
    rig: PathLike | None = None,
    strip_namespaces: bool = False,
    body_model: PathLike | None = None,
    strict: bool = False,
) -> Motion:
    """Makes a motion from a model's arrays, as `restore` does from a file of them.

    Args:
        columns: Each column's array, in the dataset's units. The frames come first, and then the
            joints. With a column `frame`, the rows may come in any order. With a `mask`, as a
            padded window has, only the frames that it marks are taken.
        like: The `Dataset`, its folder, or one of its frames files.
        clip: The clip of the dataset whose bones are used.
        from_: rotations: the root's path, heading and rotations as stored; velocities: integrate
            the path and heading; positions: solve the rotations too. By default the first that the
            file allows.
        features: The feature set to read; by default dim, else gf, else steady, else dif. One of
            "gf", "dif", "dim", "steady".
        rotations: The representation to read; by default the best that is there. One of "6d", "5d",
            "quat", "quat-xyzw", "quat-hemisphere", "6d-rows", "matrix", "rotvec", "euler",
            "euler-sincos".
        skip_last: Trailing frames to drop; auto drops a rest pose that ends a take. Default: 0.
        despike: Replace each spike that inspect finds by interpolation; it comes before `cuts`.
        smooth: Filter out what is faster than this from the rotations and the path, with no delay;
            it comes before `cuts`.
        retarget: Put every humanoid clip on one skeleton: humanoid, humanoid-hands, smpl, smplh,
            smplx, or that of a file.
        no_ik: With `retarget`, only copy the rotations and scale the path; hold no foot or hand.
        height: Scale each clip so that its T-pose is this tall, from sole to crown.
        scale: Multiply every length; 0.056444 turns CMU's units into metres. Default: 1.
        ground: Move each clip up or down so that its floor is y = 0.
        fps: Resample to this frame rate.
        rig: A rigs.json with the rig of the `retarget` file.
        strip_namespaces: Drop everything up to the last colon of the names in the `retarget` file.
        body_model: Your SMPL, SMPL+H or SMPL-X body model, or a folder of them, for a target of
            that family.
        strict: Make a warning fail its clip.

    Returns:
        The motion, after any edits.
    """
    options = keywords(locals(), "columns", "like", "clip")
    if not isinstance(columns, Mapping):
        raise Error("columns is no dict; expected one from each column's name to its array")
    arrays = _numeric(columns)
    if isinstance(like, Dataset):
        native = _native.from_features(arrays, like._lender(clip), None, options)
    else:
        name = clip.id if isinstance(clip, Clip) else clip
        native = _native.from_features(arrays, path_of("like", like), name, options)
    warn(native.warnings())
    return Motion(native)


def _numeric(columns: Mapping[str, Any]) -> dict[str, NDArray[Any]]:
    """Without what else a window has: its labels, its place, and its padded frames."""
    arrays = {
        str(name): floats(name, rows)
        for name, rows in columns.items()
        if name not in ("clip", "start") and not isinstance(rows, str)
    }
    if "mask" not in arrays:
        return arrays
    mask = arrays.pop("mask") != 0
    if mask.ndim != 1 or not mask.any():
        raise Error(f"mask has the shape {mask.shape}; expected (T,), with some frame marked")
    for name, rows in arrays.items():
        if rows.shape[:1] != mask.shape:
            raise Error(f"{name} has the shape {rows.shape}, but mask has {len(mask)} frames")
    return {name: rows[mask] for name, rows in arrays.items()}
