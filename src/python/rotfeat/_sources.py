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
        path: The motion file.
        take: The take or cut to read, by name or number, if the file has several.
        skip_last: The number of frames to drop from the end; auto drops a rest pose that ends a
            take. Default: 0.
        cuts: A CSV or TSV file with the columns clip, start, end and optionally name. Each row
            becomes a clip, and clips without a row are left out.
        despike: Repair the one-frame spikes that inspect reports, by interpolation. Applied before
            `cuts`.
        smooth: Low-pass filter the rotations and the root's path at this frequency, with no delay.
            Applied before `cuts`.
        retarget: Retarget every humanoid clip to one skeleton: humanoid, humanoid-hands, smpl,
            smplh, smplx, or the skeleton in a file.
        no_ik: With `retarget`, only copy the rotations and scale the path, without the inverse
            kinematics that keeps feet and hands in place.
        height: Scale each clip so that its T-pose is this tall, from sole to crown.
        scale: Multiply every length by this factor; 0.056444 converts CMU's units to metres.
            Default: 1.
        ground: Move each clip up or down so that its floor is at y = 0.
        fps: Resample to this frame rate.
        skip_frames: The number of frames to drop from the start; auto drops a T-pose that a
            converter added there. Default: auto.
        up: The file's up axis: y, z, x, -y, -z or -x. Default: auto.
        root: The joint to use as the root of the body; also selects one of a file's several ROOTs.
            Default: auto.
        forward: The axis that the body faces along, in the root joint's local coordinates. Default:
            auto.
        body_up: The axis from the feet to the head, in the root joint's local coordinates. Default:
            auto.
        positions: Whether a BVH's position channels replace a joint's OFFSET or are added to it;
            "root" adds them only for the root joint. Default: auto.
        source_fps: Override the input's frame rate, if it is missing or wrong; glTF and FBX curves
            are sampled at this rate.
        span: The time range of an FBX take: "take" uses the range that the take states; "keys" runs
            from its first key to its last. Default: take.
        strip_namespaces: Remove prefixes such as mixamorig: from joint names (everything up to the
            last colon).
        rig: A rigs.json that corrects the detected rig, or a dataset that has one; anything it
            leaves out is detected as usual.
        rest: Take the clips' rest pose from this file, such as their character or a T-pose; joints
            are matched by name.
        asf: The ASF skeleton for AMC files; by default the .asf with a matching name in the same
            folder.
        body_model: Your SMPL, SMPL+H or SMPL-X body model, or a folder of them; bone lengths then
            follow each clip's betas.
        smpl_family: The model family of SMPL clips, if the one guessed from their number of joints
            is wrong. One of "smpl", "smplh", "smplx".
        smpl_hands: Whether SMPL finger rotations start from a flat hand (absolute) or a relaxed one
            (relative); by default relative only for Motion-X. One of "absolute", "relative".
        mean: The Mean.npy that HumanML3D vectors were normalised with; needs `std`.
        std: The Std.npy that HumanML3D vectors were normalised with; needs `mean`.
        strict: Treat warnings about a clip as errors, so that the clip fails.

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
    """Creates a motion from a skeleton and arrays of rotations.

    Args:
        names: The names of the N joints, with the root first.
        parents: The index in `names` of each joint's parent, and -1 for the root.
        offsets: Each joint's translation from its parent, (N, 3).
        rotations: Each joint's rotation relative to its parent in each frame, (T, N, k).
        root_pos: The root's world position in each frame, (T, 3).
        fps: The frame rate of these arrays. To change it, use `Motion.resample`.
        representation: The representation of `rotations`; any listed in `rotfeat.rotation`.
        skip_frames: The number of frames to drop from the start; "auto" drops an added T-pose.
        skip_last: The number of frames to drop from the end; auto drops a rest pose that ends a
            take. Default: 0.
        despike: Repair the one-frame spikes that inspect reports, by interpolation. Applied before
            `cuts`.
        smooth: Low-pass filter the rotations and the root's path at this frequency, with no delay.
            Applied before `cuts`.
        retarget: Retarget every humanoid clip to one skeleton: humanoid, humanoid-hands, smpl,
            smplh, smplx, or the skeleton in a file.
        no_ik: With `retarget`, only copy the rotations and scale the path, without the inverse
            kinematics that keeps feet and hands in place.
        height: Scale each clip so that its T-pose is this tall, from sole to crown.
        scale: Multiply every length by this factor; 0.056444 converts CMU's units to metres.
            Default: 1.
        ground: Move each clip up or down so that its floor is at y = 0.
        up: The file's up axis: y, z, x, -y, -z or -x. Default: auto.
        root: The joint to use as the root of the body; also selects one of a file's several ROOTs.
            Default: auto.
        forward: The axis that the body faces along, in the root joint's local coordinates. Default:
            auto.
        body_up: The axis from the feet to the head, in the root joint's local coordinates. Default:
            auto.
        positions: Whether a BVH's position channels replace a joint's OFFSET or are added to it;
            "root" adds them only for the root joint. Default: auto.
        source_fps: Override the input's frame rate, if it is missing or wrong; glTF and FBX curves
            are sampled at this rate.
        span: The time range of an FBX take: "take" uses the range that the take states; "keys" runs
            from its first key to its last. Default: take.
        strip_namespaces: Remove prefixes such as mixamorig: from joint names (everything up to the
            last colon).
        rig: A rigs.json that corrects the detected rig, or a dataset that has one; anything it
            leaves out is detected as usual.
        rest: Take the clips' rest pose from this file, such as their character or a T-pose; joints
            are matched by name.
        asf: The ASF skeleton for AMC files; by default the .asf with a matching name in the same
            folder.
        body_model: Your SMPL, SMPL+H or SMPL-X body model, or a folder of them; bone lengths then
            follow each clip's betas.
        smpl_family: The model family of SMPL clips, if the one guessed from their number of joints
            is wrong. One of "smpl", "smplh", "smplx".
        smpl_hands: Whether SMPL finger rotations start from a flat hand (absolute) or a relaxed one
            (relative); by default relative only for Motion-X. One of "absolute", "relative".
        mean: The Mean.npy that HumanML3D vectors were normalised with; needs `std`.
        std: The Std.npy that HumanML3D vectors were normalised with; needs `mean`.
        strict: Treat warnings about a clip as errors, so that the clip fails.

    Returns:
        The motion, after any edits. It keeps the order of `names` unless it is retargeted.
    """
    own = ("names", "parents", "offsets", "rotations", "root_pos", "fps", "representation")
    options = keywords(locals(), "own", *own)
    if not isinstance(names, Iterable) or not isinstance(parents, Iterable):
        raise Error("names and parents must both be lists")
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
    """Creates a motion from a model's output arrays, as `restore` does from a Parquet file.

    Args:
        columns: A dict from column name to array, for one clip (not a batch), in the dataset's
            units. The axes are the frames and then the joints. With a `frame` column, the rows may
            be in any order. With a `mask`, as in a padded window, only the marked frames are used.
        like: The `Dataset`, its folder, or one of its frames files.
        clip: The clip of the dataset whose bones are used.
        from_: What to rebuild the motion from. "rotations" uses the stored root path, heading and
            joint rotations; "velocities" integrates the path and heading; "positions" also solves
            for the joint rotations. By default, the first of these that the file has columns for.
        features: The feature set to read: gf is in world axes; dif, dim and steady have the heading
            removed. By default, the first of dim, gf, steady and dif that the file has. One of
            "gf", "dif", "dim", "steady".
        rotations: The rotation representation to read; by default the best one in the file. One of
            "6d", "5d", "quat", "quat-xyzw", "quat-hemisphere", "6d-rows", "matrix", "rotvec",
            "euler", "euler-sincos".
        skip_last: The number of frames to drop from the end; auto drops a rest pose that ends a
            take. Default: 0.
        despike: Repair the one-frame spikes that inspect reports, by interpolation. Applied before
            `cuts`.
        smooth: Low-pass filter the rotations and the root's path at this frequency, with no delay.
            Applied before `cuts`.
        retarget: Retarget every humanoid clip to one skeleton: humanoid, humanoid-hands, smpl,
            smplh, smplx, or the skeleton in a file.
        no_ik: With `retarget`, only copy the rotations and scale the path, without the inverse
            kinematics that keeps feet and hands in place.
        height: Scale each clip so that its T-pose is this tall, from sole to crown.
        scale: Multiply every length by this factor; 0.056444 converts CMU's units to metres.
            Default: 1.
        ground: Move each clip up or down so that its floor is at y = 0.
        fps: Resample to this frame rate.
        rig: A rigs.json that describes the skeleton of the `retarget` file.
        strip_namespaces: Remove prefixes such as mixamorig: from the joint names of the `retarget`
            file.
        body_model: Your SMPL, SMPL+H or SMPL-X body model, or a folder of them, used when the
            target is an SMPL skeleton.
        strict: Treat warnings about a clip as errors, so that the clip fails.

    Returns:
        The motion, after any edits.
    """
    options = keywords(locals(), "columns", "like", "clip")
    if not isinstance(columns, Mapping):
        raise Error("columns must be a dict from column name to array")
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
        if name not in ("clip", "start") and not _is_label(rows)
    }
    if "mask" not in arrays:
        return arrays
    mask = arrays.pop("mask") != 0
    if mask.ndim == 2:
        raise Error(
            f"mask has the shape {mask.shape}, which looks like a batch; from_features takes one "
            "clip, with the frames first, so call it for each item of the batch"
        )
    if mask.ndim != 1 or not mask.any():
        raise Error(f"mask has the shape {mask.shape}; expected (T,), with some frame marked")
    for name, rows in arrays.items():
        if rows.shape[:1] != mask.shape:
            raise Error(f"{name} has the shape {rows.shape}, but mask has {len(mask)} frames")
    return {name: rows[mask] for name, rows in arrays.items()}


def _is_label(value: object) -> bool:
    """A data loader collates a label into a list of strings."""
    items = value if isinstance(value, list | tuple) and value else [value]
    return all(isinstance(item, str) for item in items)
