"""The commands. Each raises `Error` if any clip failed, once it has done the others."""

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
        paths: Files of motion, folders of them, or patterns. Or motions that are in no file: a
            dict from each id to its `Motion`, or any iterable of such pairs.
        output: The dataset's folder.
        like: Take the options, rigs and directions of this dataset, so that new clips suit a model
            trained on it.
        split: Percentages of clips for train, val and test. Default: 100,0,0.
        split_by: What places a clip in a split: its file's name, its folder's, its own id, or a
            label. Default: name.
        shard: Do only share K of 1..N; a last run without it writes the index.
        force: Redo clips that have not changed, and replace frames files that rotfeat did not
            write.
        prune: Delete frames files of earlier runs that are not part of this one.
        features: The feature sets: global, facing-invariant, motion-direction-invariant, and with a
            heading that has no pole. Any of "gf", "dif", "dim", "steady". Default: gf,dif,dim.
        rotations: The representations of each rotation. Any of "6d", "5d", "quat", "quat-xyzw",
            "quat-hemisphere", "6d-rows", "matrix", "rotvec", "euler", "euler-sincos". Default:
            6d,5d,quat.
        with_: Further columns. Any of "end-sites", "links", "contacts", "quality", "trajectory".
        trajectory_times: The offsets of the trajectory in seconds, negative for the past; by
            default 1/3, 2/3 and 1.
        joints: The joints that the arrays cover, by name or pattern; by default all.
        exclude_joints: Joints to leave out of the arrays; they still take part in kinematics.
        feet: The joints for foot contacts; by default each leg's ankle and toe.
        compress: Smaller files that take longer to write. One of "none", "zstd". Default: none.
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
        formats: The formats to take from folders: bvh, amc, gltf, glb, vrm, vrma, fbx, npz, smpl,
            npy, pkl, pt or all; by default bvh, else those up to fbx, else npz and smpl.
        takes: The takes or animations to read from files that have several, by name or pattern; by
            default all.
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
        direction: auto (facing, else lateral, else search), facing, lateral, search, X,Y,Z in body
            axes, or a plan: a file from choose-direction `json`, or a dataset. Default: auto.
        margin: The least angle to the up axis that counts as safe; a plan brings its own. Default:
            20.
        scope: groups: one direction if one clears the margin, else as few as can be found; dataset:
            always one; clip: each its own. Default: groups.
        samples: Directions in the Fibonacci sample that a search starts from. Default: 4096.
        no_refine: Take the best of the sample, rather than the true optimum.
        mirror: Count each clip's mirror image too; extract writes it as <clip id>.mirror.
        base: The folder that clip ids start from; by default the deepest that holds every PATH.
        labels: A CSV or TSV with a clip column, and a column for each label, such as caption or
            actor.
        label_pattern: Labels from the end of each clip's id, such as '{actor}/{action}_{take}'.
        quiet: Issue no warnings. The result still lists them.
        jobs: Threads to use; by default one for each core.
        strict: Make a warning fail its clip.
        progress: True shows how far it is. A function is given the pass's name, and its bytes so
            far and in all.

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
        paths: Files of motion, folders of them, or patterns.
        output: The folder for the files. Default: converted.
        to: The format to write. One of "bvh", "glb", "humanml3d", "smplx", "smplh".
        mirror: Write each clip's mirror image too.
        join: Write one GLB, in which every clip is a named animation, in place of a folder.
        root_motion: Where the travel over the floor goes: on the hips, on a root bone above them
            with the heading, or nowhere, for a cycle in place. One of "hips", "root", "none".
            Default: hips.
        zero_pose: What a BVH looks like when its rotations are zero: as in the source, or a T-pose.
            One of "source", "t-pose". Default: source.
        split: Percentages of clips for train, val and test. Default: 100,0,0.
        split_by: What places a clip in a split: its file's name, its folder's, its own id, or a
            label. Default: name.
        force: Overwrite an input, a file that you have changed, or one that rotfeat did not write.
        prune: Delete the files of earlier runs that are not part of this one, unless you have
            changed them.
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
        formats: The formats to take from folders: bvh, amc, gltf, glb, vrm, vrma, fbx, npz, smpl,
            npy, pkl, pt or all; by default bvh, else those up to fbx, else npz and smpl.
        takes: The takes or animations to read from files that have several, by name or pattern; by
            default all.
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
        base: The folder that clip ids start from; by default the deepest that holds every PATH.
        labels: A CSV or TSV with a clip column, and a column for each label, such as caption or
            actor.
        label_pattern: Labels from the end of each clip's id, such as '{actor}/{action}_{take}'.
        quiet: Issue no warnings. The result still lists them.
        jobs: Threads to use; by default one for each core.
        strict: Make a warning fail its clip.
        progress: True shows how far it is. A function is given the pass's name, and its bytes so
            far and in all.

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
    """Turns a dataset, or a model's predictions, back into files of motion.

    Args:
        paths: A dataset, frames files, or Parquet files of predictions.
        output: The folder for the files. Default: restored.
        to: The format to write. One of "bvh", "glb", "humanml3d", "smplx", "smplh". Default: bvh.
        from_: rotations: the root's path, heading and rotations as stored; velocities: integrate
            the path and heading; positions: solve the rotations too. By default the first that the
            file allows.
        features: The feature set to read; by default dim, else gf, else steady, else dif. One of
            "gf", "dif", "dim", "steady".
        rotations: The representation to read; by default the best that is there. One of "6d", "5d",
            "quat", "quat-xyzw", "quat-hemisphere", "6d-rows", "matrix", "rotvec", "euler",
            "euler-sincos".
        like: The frames file whose footer describes the predictions; or a dataset, to give each
            clip its own.
        mirror: Write each clip's mirror image too.
        join: Write one GLB, in which every clip is a named animation, in place of a folder.
        root_motion: Where the travel over the floor goes: on the hips, on a root bone above them
            with the heading, or nowhere, for a cycle in place. One of "hips", "root", "none".
            Default: hips.
        zero_pose: What a BVH looks like when its rotations are zero: as in the source, or a T-pose.
            One of "source", "t-pose". Default: source.
        split: Percentages of clips for train, val and test. Default: 100,0,0.
        split_by: What places a clip in a split: its file's name, its folder's, its own id, or a
            label. Default: name.
        force: Overwrite an input, a file that you have changed, or one that rotfeat did not write.
        prune: Delete the files of earlier runs that are not part of this one, unless you have
            changed them.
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
        rig: A rigs.json with the rig of the `retarget` file.
        strip_namespaces: Drop everything up to the last colon of the names in the `retarget` file.
        body_model: Your SMPL, SMPL+H or SMPL-X body model, or a folder of them, for a target of
            that family.
        quiet: Issue no warnings. The result still lists them.
        jobs: Threads to use; by default one for each core.
        strict: Make a warning fail its clip.
        progress: True shows how far it is. A function is given the pass's name, and its bytes so
            far and in all.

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
    """Writes one HTML page that shows the clips and their directions.

    Args:
        paths: Files of motion, folders of them, or patterns.
        output: The page to write.
        animate: How many clips to animate, the worst first; auto takes what fits in 7 MB. Default:
            auto.
        show: Animate this clip too, and open the page on it: an id, or a pattern of ids.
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
        formats: The formats to take from folders: bvh, amc, gltf, glb, vrm, vrma, fbx, npz, smpl,
            npy, pkl, pt or all; by default bvh, else those up to fbx, else npz and smpl.
        takes: The takes or animations to read from files that have several, by name or pattern; by
            default all.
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
        base: The folder that clip ids start from; by default the deepest that holds every PATH.
        direction: auto (facing, else lateral, else search), facing, lateral, search, X,Y,Z in body
            axes, or a plan: a file from choose-direction `json`, or a dataset. Default: auto.
        margin: The least angle to the up axis that counts as safe; a plan brings its own. Default:
            20.
        scope: groups: one direction if one clears the margin, else as few as can be found; dataset:
            always one; clip: each its own. Default: groups.
        samples: Directions in the Fibonacci sample that a search starts from. Default: 4096.
        no_refine: Take the best of the sample, rather than the true optimum.
        mirror: Count each clip's mirror image too; extract writes it as <clip id>.mirror.
        labels: A CSV or TSV with a clip column, and a column for each label, such as caption or
            actor.
        label_pattern: Labels from the end of each clip's id, such as '{actor}/{action}_{take}'.
        quiet: Issue no warnings. The result still lists them.
        jobs: Threads to use; by default one for each core.
        strict: Make a warning fail its clip.
        progress: True shows how far it is. A function is given the pass's name, and its bytes so
            far and in all.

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
    """Tells what was read, assumed and found wrong in clips or a dataset.

    Args:
        paths: Files of motion, folders of them, patterns, or a dataset.
        save_rigs: Write the rigs that were found to a file, to correct and give back with `rig`.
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
        formats: The formats to take from folders: bvh, amc, gltf, glb, vrm, vrma, fbx, npz, smpl,
            npy, pkl, pt or all; by default bvh, else those up to fbx, else npz and smpl.
        takes: The takes or animations to read from files that have several, by name or pattern; by
            default all.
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
        base: The folder that clip ids start from; by default the deepest that holds every PATH.
        direction: auto (facing, else lateral, else search), facing, lateral, search, X,Y,Z in body
            axes, or a plan: a file from choose-direction `json`, or a dataset. Default: auto.
        margin: The least angle to the up axis that counts as safe; a plan brings its own. Default:
            20.
        scope: groups: one direction if one clears the margin, else as few as can be found; dataset:
            always one; clip: each its own. Default: groups.
        samples: Directions in the Fibonacci sample that a search starts from. Default: 4096.
        no_refine: Take the best of the sample, rather than the true optimum.
        mirror: Count each clip's mirror image too; extract writes it as <clip id>.mirror.
        labels: A CSV or TSV with a clip column, and a column for each label, such as caption or
            actor.
        label_pattern: Labels from the end of each clip's id, such as '{actor}/{action}_{take}'.
        quiet: Issue no warnings. The result still lists them.
        jobs: Threads to use; by default one for each core.
        strict: Make a warning fail its clip.
        progress: True shows how far it is. A function is given the pass's name, and its bytes so
            far and in all.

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
        paths: Files of motion, folders of them, or patterns.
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
        formats: The formats to take from folders: bvh, amc, gltf, glb, vrm, vrma, fbx, npz, smpl,
            npy, pkl, pt or all; by default bvh, else those up to fbx, else npz and smpl.
        takes: The takes or animations to read from files that have several, by name or pattern; by
            default all.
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
        base: The folder that clip ids start from; by default the deepest that holds every PATH.
        direction: auto (facing, else lateral, else search), facing, lateral, search, X,Y,Z in body
            axes, or a plan: a file from choose-direction `json`, or a dataset. Default: auto.
        margin: The least angle to the up axis that counts as safe; a plan brings its own. Default:
            20.
        scope: groups: one direction if one clears the margin, else as few as can be found; dataset:
            always one; clip: each its own. Default: groups.
        samples: Directions in the Fibonacci sample that a search starts from. Default: 4096.
        no_refine: Take the best of the sample, rather than the true optimum.
        mirror: Count each clip's mirror image too; extract writes it as <clip id>.mirror.
        quiet: Issue no warnings. The result still lists them.
        jobs: Threads to use; by default one for each core.
        strict: Make a warning fail its clip.
        progress: True shows how far it is. A function is given the pass's name, and its bytes so
            far and in all.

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
    """Measures the errors between two clips, or two folders matched by clip id.

    Args:
        a: A clip or a folder; or a list of both, in place of `b`.
        b: The other.
        features: gf compares in the world; dif, dim and steady first remove each frame's floor
            position and heading. One of "gf", "dif", "dim", "steady". Default: gf.
        max_position: Exit 1 if any joint is farther off than this, in the files' units.
        max_angle: Exit 1 if any joint's rotation differs by more than this angle (phi6).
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
        formats: The formats to take from folders: bvh, amc, gltf, glb, vrm, vrma, fbx, npz, smpl,
            npy, pkl, pt or all; by default bvh, else those up to fbx, else npz and smpl.
        takes: The takes or animations to read from files that have several, by name or pattern; by
            default all.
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
        quiet: Issue no warnings. The result still lists them.
        jobs: Threads to use; by default one for each core.
        strict: Make a warning fail its clip.
        progress: True shows how far it is. A function is given the pass's name, and its bytes so
            far and in all.

    Returns:
        What `--json` prints: each pair's errors of position and rotation.
    """
    return run("compare", locals())
