"""What retargeting's IK gains over copying rotations: python tests/bench/retargeting.py CLIP..."""

import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

import rotfeat


def world(motion):
    turns = motion.rotations("matrix").reshape(len(motion), -1, 3, 3).astype(float)
    for joint, parent in enumerate(motion.parents[1:], 1):
        turns[:, joint] = turns[:, parent] @ turns[:, joint]
    return turns


def place(motion, role):
    return motion.positions[:, motion.names.index(motion.roles[role])]


def leg(motion):
    hip, knee, ankle = (place(motion, f"left{x}")[0] for x in ("UpperLeg", "LowerLeg", "Foot"))
    return np.linalg.norm(knee - hip) + np.linalg.norm(ankle - knee)


def copied(source, like):
    """`like`, but with the source's legs copied, no IK, and the root's path only scaled."""
    turns, points, parents = world(like), like.positions[0], like.parents
    offsets = np.einsum("jab,ja->jb", turns[0, parents], points - points[parents])
    theirs = world(source)
    for side in ("left", "right"):
        for near, far in (("UpperLeg", "LowerLeg"), ("LowerLeg", "Foot")):
            joint, end = (like.names.index(like.roles[side + x]) for x in (near, far))
            bone = place(source, side + far) - place(source, side + near)
            own = theirs[:, source.names.index(source.roles[side + near])]
            # The least constant turn that lays the target's bone along the source's.
            laid = Rotation.align_vectors([bone[0] @ own[0]], [offsets[end]])[0].as_matrix()
            turns[:, joint] = own @ laid
    local = turns[:, parents].swapaxes(-1, -2) @ turns
    local[:, 0] = turns[:, 0]
    path, rows = source.positions[:, 0] * leg(like) / leg(source), local.reshape(len(like), -1, 9)
    return rotfeat.from_arrays(like.names, parents, offsets, rows, path, like.fps, "matrix", up="y")


def slides(motion, contacts):
    """In cm/s, in each frame of contact: the slower of a foot's planted joints, and all of them."""
    joints = [place(motion, s + x)[:, ::2] for s in ("left", "right") for x in ("Foot", "Toes")]
    speeds = 100 * motion.fps * np.linalg.norm(np.diff(joints, axis=1), axis=-1).T
    speeds[~(contacts[1:] & contacts[:-1])] = np.inf
    return [x[np.isfinite(x)] for x in (speeds.reshape(-1, 2).min(1), speeds)]


def measure(file, scratch):
    source = rotfeat.read(file)
    contacts = source.features(features=["gf"], with_=["contacts"])["contacts"] == 1
    height = rotfeat.inspect(file)["clips"][0]["height"]
    source.write(own := scratch / "own.bvh")
    there = source.retarget("humanoid")
    plain = copied(source, there)
    for motion, back in ((there, there.retarget(own)), (plain, copied(plain, plain.retarget(own)))):
        off = 100 * np.linalg.norm(back.positions - source.positions, axis=-1).mean(1) / height
        yield [*slides(motion, contacts), off]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        clips = [list(measure(file, Path(scratch))) for file in sys.argv[1:]]
    rows = [
        "a planted foot's slower end, cm/s",
        "all its planted joints, cm/s",
        "there and back, % of height",
    ]
    for row, name in enumerate(rows):
        means = (np.concatenate([clip[way][row] for clip in clips]).mean() for way in (0, 1))
        print(f"| {name} |", " | ".join(f"{mean:.1f}" for mean in means), "|")
