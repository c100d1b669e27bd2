"""The commands. If a clip fails, each still processes the others, and then raises `Error`."""

from collections.abc import Iterable

from rotfeat._arguments import PathLike, checks_keywords
from rotfeat._running import Paths, Progress, Result, run
from rotfeat._spool import Motions


@checks_keywords("json")
def extract(
    paths: Paths | Motions,
    output: PathLike = "features",
    *,
    # The keywords below are generated from the flags.
    like: PathLike | None = None,
    split: str | Iterable[float] | None = None,
    split_by: str | None = None,
    shard: str | tuple[int, int] | None = None,
    force: bool = False,
    prune: bool = False,
    features: str | Iterable[str] | None = None,
    rotations: str | Iterable[str] | None = None,
    with_: str | Iterable[str] | None = None,
    trajectory_times: str | float | Iterable[float] | None = None,
    joints: str | Iterable[str] | None = None,
    exclude_joints: str | Iterable[str] | None = None,
    feet: str | Iterable[str] | None = None,
    compress: str | None = None,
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
    formats: str | Iterable[str] | None = None,
    takes: str | Iterable[str] | None = None,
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
    direction: PathLike | Iterable[float] | None = None,
    margin: float | None = None,
    scope: str | None = None,
    samples: int | None = None,
    no_refine: bool = False,
    mirror: bool = False,
    base: PathLike | None = None,
    labels: PathLike | None = None,
    label_pattern: str | None = None,
    quiet: bool = False,
    jobs: int | None = None,
    strict: bool = False,
    progress: Progress = None,
) -> Result:
    """Turns clips into a dataset of Parquet files.

    Args:
        paths: Motion files, folders of them, or glob patterns. Or motions in memory: a dict
            from clip id to `Motion`, or any iterable of (id, motion) pairs.
        output: The folder to write the dataset to.
        like: Reuse the options, rigs and motion directions of this dataset, so that the new clips
            match a model trained on it.
        split: The percentages of clips for the train, val and test splits. Default: 100,0,0.
        split_by: What decides a clip's split: its file name, its folder name, its clip id, or the
            value of a label. Clips with the same value share a split. Needs `split`. Default: name.
        shard: Split the input files into N shards and process only shard K, counted from 1.
            Afterwards, run once without it to write the index.
        force: Process unchanged clips again, and overwrite frames files that rotfeat did not write.
        prune: Delete frames files left by earlier runs that are not part of this run.
        features: The feature sets to write. gf (global features) are in world axes. The others
            remove the body's heading, so they do not depend on which way it is turned: dif
            (direction-invariant features) take the heading from where the hips face; dim
            (direction-invariant by motion direction) from a body direction that stays away from
            vertical; steady also uses the previous frame, so it works in any pose. Any of "gf",
            "dif", "dim", "steady". Default: gf,dif,dim.
        rotations: The rotation representations to write. Any of "6d", "5d", "quat", "quat-xyzw",
            "quat-hemisphere", "6d-rows", "matrix", "rotvec", "euler", "euler-sincos". Default:
            6d,5d,quat.
        with_: Extra columns to write. Any of "end-sites", "links", "contacts", "quality",
            "trajectory".
        trajectory_times: The time offsets of the trajectory columns, in seconds, negative for the
            past; by default 1/3, 2/3 and 1.
        joints: The joints to include, by name or glob pattern; by default all.
        exclude_joints: Joints to leave out, by name or glob pattern; they are still used to compute
            the others' positions.
        feet: The joints to detect foot contacts for; by default each leg's ankle and toe.
        compress: Compress the frames files, which makes them smaller but slower to write. One of
            "none", "zstd". Default: none.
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
        formats: The formats to read from folders: bvh, amc, gltf, glb, vrm, vrma, fbx, npz, smpl,
            npy, pkl, pt or all. By default bvh; if there are none, then amc, gltf, glb, vrm, vrma
            and fbx; if there are none of those either, then npz and smpl.
        takes: The takes (animations) to read from files that have several, by name or glob pattern;
            by default all.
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
        direction: The body direction whose heading the dim features remove: facing, lateral (hip to
            hip), search (the one that stays farthest from vertical), X,Y,Z in body axes, or a saved
            plan (a dataset, or the JSON output of choose-direction). auto takes the first of
            facing, lateral and search that is safe. Default: auto.
        margin: The smallest safe clearance, in degrees. A direction's clearance is its smallest
            angle to the vertical during a clip; near zero, its heading jumps. A saved plan has its
            own margin. Default: 20.
        scope: Which clips share a direction. "groups" uses one direction if one is safe for all
            clips, and otherwise as few as it can find; "dataset" always uses one; "clip" gives each
            clip its own. Default: groups.
        samples: How many evenly spread directions the search starts from. Default: 4096.
        no_refine: Use the best sampled direction, without refining it to the exact optimum.
        mirror: Include a mirrored copy of each clip; extract writes it with .mirror added to its
            id.
        base: The folder that clip ids are relative to; by default the deepest folder that contains
            every input.
        labels: A CSV or TSV with a clip column, and a column for each label, such as caption or
            actor.
        label_pattern: Read labels from the end of each clip's id, with a pattern such as
            '{actor}/{action}_{take}'.
        quiet: Do not issue warnings. They are still listed in the result.
        jobs: The number of threads; by default one for each core.
        strict: Treat warnings about a clip as errors, so that the clip fails.
        progress: True prints the progress. A function is called with the name of the current pass,
            the bytes done so far, and the total bytes.

    Returns:
        What `--json` prints: the counts, the directions, the warnings, and each clip.
    """
    return run("extract", locals())


@checks_keywords("json")
def convert(
    paths: Paths,
    output: PathLike | None = None,
    *,
    # The keywords below are generated from the flags.
    to: str,
    mirror: bool = False,
    join: PathLike | None = None,
    root_motion: str | None = None,
    zero_pose: str | None = None,
    split: str | Iterable[float] | None = None,
    split_by: str | None = None,
    force: bool = False,
    prune: bool = False,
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
    formats: str | Iterable[str] | None = None,
    takes: str | Iterable[str] | None = None,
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
    base: PathLike | None = None,
    labels: PathLike | None = None,
    label_pattern: str | None = None,
    quiet: bool = False,
    jobs: int | None = None,
    strict: bool = False,
    progress: Progress = None,
) -> Result:
    """Writes clips in another format.

    Args:
        paths: Motion files, folders of them, or glob patterns.
        output: The output folder. Default: converted.
        to: The format to write. One of "bvh", "glb", "humanml3d", "smplx", "smplh".
        mirror: Also write a mirrored copy of each clip.
        join: Write a single GLB file with every clip as a named animation, instead of a folder of
            files.
        root_motion: Where to put the movement across the floor: on the hips, on a root bone above
            them (along with the heading), or nowhere, so that the clip plays in place. One of
            "hips", "root", "none". Default: hips.
        zero_pose: The pose of a BVH skeleton when all its rotations are zero: the same as in the
            source, or a T-pose. One of "source", "t-pose". Default: source.
        split: The percentages of clips for the train, val and test splits. Default: 100,0,0.
        split_by: What decides a clip's split: its file name, its folder name, its clip id, or the
            value of a label. Clips with the same value share a split. Needs `split`. Default: name.
        force: Allow overwriting an input, a file that you have changed, or a file that rotfeat did
            not write.
        prune: Delete files left by earlier runs that are not part of this run, unless you have
            changed them.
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
        formats: The formats to read from folders: bvh, amc, gltf, glb, vrm, vrma, fbx, npz, smpl,
            npy, pkl, pt or all. By default bvh; if there are none, then amc, gltf, glb, vrm, vrma
            and fbx; if there are none of those either, then npz and smpl.
        takes: The takes (animations) to read from files that have several, by name or glob pattern;
            by default all.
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
        base: The folder that clip ids are relative to; by default the deepest folder that contains
            every input.
        labels: A CSV or TSV with a clip column, and a column for each label, such as caption or
            actor.
        label_pattern: Read labels from the end of each clip's id, with a pattern such as
            '{actor}/{action}_{take}'.
        quiet: Do not issue warnings. They are still listed in the result.
        jobs: The number of threads; by default one for each core.
        strict: Treat warnings about a clip as errors, so that the clip fails.
        progress: True prints the progress. A function is called with the name of the current pass,
            the bytes done so far, and the total bytes.

    Returns:
        What `--json` prints: the counts, the warnings, and each file.
    """
    return run("convert", locals())


@checks_keywords("json")
def restore(
    paths: Paths,
    output: PathLike | None = None,
    *,
    # The keywords below are generated from the flags.
    to: str | None = None,
    from_: str | None = None,
    features: str | None = None,
    rotations: str | None = None,
    like: PathLike | None = None,
    mirror: bool = False,
    join: PathLike | None = None,
    root_motion: str | None = None,
    zero_pose: str | None = None,
    split: str | Iterable[float] | None = None,
    split_by: str | None = None,
    force: bool = False,
    prune: bool = False,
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
    rig: PathLike | None = None,
    strip_namespaces: bool = False,
    body_model: PathLike | None = None,
    quiet: bool = False,
    jobs: int | None = None,
    strict: bool = False,
    progress: Progress = None,
) -> Result:
    """Turns a dataset, or a model's predictions, back into motion files.

    Args:
        paths: A dataset, frames files, or Parquet files of predictions.
        output: The output folder. Default: restored.
        to: The format to write. One of "bvh", "glb", "humanml3d", "smplx", "smplh". Default: bvh.
        from_: What to rebuild the motion from. "rotations" uses the stored root path, heading and
            joint rotations; "velocities" integrates the path and heading; "positions" also solves
            for the joint rotations. By default, the first of these that the file has columns for.
        features: The feature set to read: gf is in world axes; dif, dim and steady have the heading
            removed. By default, the first of dim, gf, steady and dif that the file has. One of
            "gf", "dif", "dim", "steady".
        rotations: The rotation representation to read; by default the best one in the file. One of
            "6d", "5d", "quat", "quat-xyzw", "quat-hemisphere", "6d-rows", "matrix", "rotvec",
            "euler", "euler-sincos".
        like: Where to get the skeleton and options for predictions: a frames file, or a dataset, in
            which each clip is looked up by its id.
        mirror: Also write a mirrored copy of each clip.
        join: Write a single GLB file with every clip as a named animation, instead of a folder of
            files.
        root_motion: Where to put the movement across the floor: on the hips, on a root bone above
            them (along with the heading), or nowhere, so that the clip plays in place. One of
            "hips", "root", "none". Default: hips.
        zero_pose: The pose of a BVH skeleton when all its rotations are zero: the same as in the
            source, or a T-pose. One of "source", "t-pose". Default: source.
        split: The percentages of clips for the train, val and test splits. Default: 100,0,0.
        split_by: What decides a clip's split: its file name, its folder name, its clip id, or the
            value of a label. Clips with the same value share a split. Needs `split`. Default: name.
        force: Allow overwriting an input, a file that you have changed, or a file that rotfeat did
            not write.
        prune: Delete files left by earlier runs that are not part of this run, unless you have
            changed them.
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
        rig: A rigs.json that describes the skeleton of the `retarget` file.
        strip_namespaces: Remove prefixes such as mixamorig: from the joint names of the `retarget`
            file.
        body_model: Your SMPL, SMPL+H or SMPL-X body model, or a folder of them, used when the
            target is an SMPL skeleton.
        quiet: Do not issue warnings. They are still listed in the result.
        jobs: The number of threads; by default one for each core.
        strict: Treat warnings about a clip as errors, so that the clip fails.
        progress: True prints the progress. A function is called with the name of the current pass,
            the bytes done so far, and the total bytes.

    Returns:
        What `--json` prints: the counts, and each file with the columns that it was made from.
    """
    return run("restore", locals())


@checks_keywords("json")
def report(
    paths: Paths,
    output: PathLike = "report.html",
    *,
    # The keywords below are generated from the flags.
    animate: int | str | None = None,
    show: str | None = None,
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
    formats: str | Iterable[str] | None = None,
    takes: str | Iterable[str] | None = None,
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
    base: PathLike | None = None,
    direction: PathLike | Iterable[float] | None = None,
    margin: float | None = None,
    scope: str | None = None,
    samples: int | None = None,
    no_refine: bool = False,
    mirror: bool = False,
    labels: PathLike | None = None,
    label_pattern: str | None = None,
    quiet: bool = False,
    jobs: int | None = None,
    strict: bool = False,
    progress: Progress = None,
) -> Result:
    """Writes an HTML page for watching and checking clips in a browser.

    Args:
        paths: Motion files, folders of them, or glob patterns.
        output: The HTML file to write.
        animate: How many clips to animate, worst first; auto animates as many as fit in 7 MB.
            Default: auto.
        show: Also animate this clip, and open the page on it: a clip id or a glob pattern.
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
        formats: The formats to read from folders: bvh, amc, gltf, glb, vrm, vrma, fbx, npz, smpl,
            npy, pkl, pt or all. By default bvh; if there are none, then amc, gltf, glb, vrm, vrma
            and fbx; if there are none of those either, then npz and smpl.
        takes: The takes (animations) to read from files that have several, by name or glob pattern;
            by default all.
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
        base: The folder that clip ids are relative to; by default the deepest folder that contains
            every input.
        direction: The body direction whose heading the dim features remove: facing, lateral (hip to
            hip), search (the one that stays farthest from vertical), X,Y,Z in body axes, or a saved
            plan (a dataset, or the JSON output of choose-direction). auto takes the first of
            facing, lateral and search that is safe. Default: auto.
        margin: The smallest safe clearance, in degrees. A direction's clearance is its smallest
            angle to the vertical during a clip; near zero, its heading jumps. A saved plan has its
            own margin. Default: 20.
        scope: Which clips share a direction. "groups" uses one direction if one is safe for all
            clips, and otherwise as few as it can find; "dataset" always uses one; "clip" gives each
            clip its own. Default: groups.
        samples: How many evenly spread directions the search starts from. Default: 4096.
        no_refine: Use the best sampled direction, without refining it to the exact optimum.
        mirror: Include a mirrored copy of each clip; extract writes it with .mirror added to its
            id.
        labels: A CSV or TSV with a clip column, and a column for each label, such as caption or
            actor.
        label_pattern: Read labels from the end of each clip's id, with a pattern such as
            '{actor}/{action}_{take}'.
        quiet: Do not issue warnings. They are still listed in the result.
        jobs: The number of threads; by default one for each core.
        strict: Treat warnings about a clip as errors, so that the clip fails.
        progress: True prints the progress. A function is called with the name of the current pass,
            the bytes done so far, and the total bytes.

    Returns:
        What `--json` prints: the counts, the directions and the warnings.
    """
    return run("report", locals())


@checks_keywords("json")
def inspect(
    paths: Paths = ".",
    *,
    # The keywords below are generated from the flags.
    save_rigs: PathLike | None = None,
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
    formats: str | Iterable[str] | None = None,
    takes: str | Iterable[str] | None = None,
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
    base: PathLike | None = None,
    direction: PathLike | Iterable[float] | None = None,
    margin: float | None = None,
    scope: str | None = None,
    samples: int | None = None,
    no_refine: bool = False,
    mirror: bool = False,
    labels: PathLike | None = None,
    label_pattern: str | None = None,
    quiet: bool = False,
    jobs: int | None = None,
    strict: bool = False,
    progress: Progress = None,
) -> Result:
    """Describes the skeletons, automatic choices and faults of clips, or summarises a dataset.

    Args:
        paths: Motion files, folders of them, or glob patterns; or one dataset.
        save_rigs: Save the detected rigs to a file, which you can correct and pass back with `rig`.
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
        formats: The formats to read from folders: bvh, amc, gltf, glb, vrm, vrma, fbx, npz, smpl,
            npy, pkl, pt or all. By default bvh; if there are none, then amc, gltf, glb, vrm, vrma
            and fbx; if there are none of those either, then npz and smpl.
        takes: The takes (animations) to read from files that have several, by name or glob pattern;
            by default all.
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
        base: The folder that clip ids are relative to; by default the deepest folder that contains
            every input.
        direction: The body direction whose heading the dim features remove: facing, lateral (hip to
            hip), search (the one that stays farthest from vertical), X,Y,Z in body axes, or a saved
            plan (a dataset, or the JSON output of choose-direction). auto takes the first of
            facing, lateral and search that is safe. Default: auto.
        margin: The smallest safe clearance, in degrees. A direction's clearance is its smallest
            angle to the vertical during a clip; near zero, its heading jumps. A saved plan has its
            own margin. Default: 20.
        scope: Which clips share a direction. "groups" uses one direction if one is safe for all
            clips, and otherwise as few as it can find; "dataset" always uses one; "clip" gives each
            clip its own. Default: groups.
        samples: How many evenly spread directions the search starts from. Default: 4096.
        no_refine: Use the best sampled direction, without refining it to the exact optimum.
        mirror: Include a mirrored copy of each clip; extract writes it with .mirror added to its
            id.
        labels: A CSV or TSV with a clip column, and a column for each label, such as caption or
            actor.
        label_pattern: Read labels from the end of each clip's id, with a pattern such as
            '{actor}/{action}_{take}'.
        quiet: Do not issue warnings. They are still listed in the result.
        jobs: The number of threads; by default one for each core.
        strict: Treat warnings about a clip as errors, so that the clip fails.
        progress: True prints the progress. A function is called with the name of the current pass,
            the bytes done so far, and the total bytes.

    Returns:
        What `--json` prints: each clip's rig, choices and faults.
    """
    return run("inspect", locals())


@checks_keywords("json")
def choose_direction(
    paths: Paths = ".",
    *,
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
    formats: str | Iterable[str] | None = None,
    takes: str | Iterable[str] | None = None,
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
    base: PathLike | None = None,
    direction: PathLike | Iterable[float] | None = None,
    margin: float | None = None,
    scope: str | None = None,
    samples: int | None = None,
    no_refine: bool = False,
    mirror: bool = False,
    quiet: bool = False,
    jobs: int | None = None,
    strict: bool = False,
    progress: Progress = None,
) -> Result:
    """Finds the motion directions that `extract` would use.

    Args:
        paths: Motion files, folders of them, or glob patterns.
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
        formats: The formats to read from folders: bvh, amc, gltf, glb, vrm, vrma, fbx, npz, smpl,
            npy, pkl, pt or all. By default bvh; if there are none, then amc, gltf, glb, vrm, vrma
            and fbx; if there are none of those either, then npz and smpl.
        takes: The takes (animations) to read from files that have several, by name or glob pattern;
            by default all.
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
        base: The folder that clip ids are relative to; by default the deepest folder that contains
            every input.
        direction: The body direction whose heading the dim features remove: facing, lateral (hip to
            hip), search (the one that stays farthest from vertical), X,Y,Z in body axes, or a saved
            plan (a dataset, or the JSON output of choose-direction). auto takes the first of
            facing, lateral and search that is safe. Default: auto.
        margin: The smallest safe clearance, in degrees. A direction's clearance is its smallest
            angle to the vertical during a clip; near zero, its heading jumps. A saved plan has its
            own margin. Default: 20.
        scope: Which clips share a direction. "groups" uses one direction if one is safe for all
            clips, and otherwise as few as it can find; "dataset" always uses one; "clip" gives each
            clip its own. Default: groups.
        samples: How many evenly spread directions the search starts from. Default: 4096.
        no_refine: Use the best sampled direction, without refining it to the exact optimum.
        mirror: Include a mirrored copy of each clip; extract writes it with .mirror added to its
            id.
        quiet: Do not issue warnings. They are still listed in the result.
        jobs: The number of threads; by default one for each core.
        strict: Treat warnings about a clip as errors, so that the clip fails.
        progress: True prints the progress. A function is called with the name of the current pass,
            the bytes done so far, and the total bytes.

    Returns:
        What `--json` prints: the plan, and each clip's clearances.
    """
    return run("choose-direction", locals())


@checks_keywords("json")
def compare(
    a: Paths,
    b: PathLike | None = None,
    *,
    # The keywords below are generated from the flags.
    features: str | None = None,
    max_position: float | None = None,
    max_angle: float | None = None,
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
    formats: str | Iterable[str] | None = None,
    takes: str | Iterable[str] | None = None,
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
    quiet: bool = False,
    jobs: int | None = None,
    strict: bool = False,
    progress: Progress = None,
) -> Result:
    """Measures the differences between two clips, or two folders matched by clip id.

    Args:
        a: A clip, or a folder of clips. To leave out `b`, pass a list of the two paths.
        b: The clip, or folder of clips, to compare it with.
        features: The space to compare in: gf is world space; dif, dim and steady first remove each
            frame's position on the floor and its heading. One of "gf", "dif", "dim", "steady".
            Default: gf.
        max_position: Exit with code 1 if any joint's position differs by more than this, in the
            files' units.
        max_angle: Exit with code 1 if any joint's rotation differs by more than this angle.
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
        formats: The formats to read from folders: bvh, amc, gltf, glb, vrm, vrma, fbx, npz, smpl,
            npy, pkl, pt or all. By default bvh; if there are none, then amc, gltf, glb, vrm, vrma
            and fbx; if there are none of those either, then npz and smpl.
        takes: The takes (animations) to read from files that have several, by name or glob pattern;
            by default all.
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
        quiet: Do not issue warnings. They are still listed in the result.
        jobs: The number of threads; by default one for each core.
        strict: Treat warnings about a clip as errors, so that the clip fails.
        progress: True prints the progress. A function is called with the name of the current pass,
            the bytes done so far, and the total bytes.

    Returns:
        What `--json` prints: the position and rotation errors of each pair.
    """
    return run("compare", locals())
