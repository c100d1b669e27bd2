"""Real characters, judged by their skinned meshes."""

import csv
import re
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from skinning import Glb, orientation

import rotfeat as package

ANIMATED = [
    "godot_player.glb",
    "ik_gobot.glb",
    "kaykit_knight.glb",
    "mesh2motion_animated.glb",
    "rigify_sophia.glb",
]
CHARACTERS = [
    *ANIMATED,
    "cryptovoxels.vrm",
    "mesh2motion_female.glb",
    "quaternius_casual.glb",
    "arnaud.fbx",
]
# Each long bone, by the roles at its ends and by the walk's joints there.
BONES = [
    ("UpperArm", "LowerArm", "Arm", "ForeArm"),
    ("LowerArm", "Hand", "ForeArm", "Hand"),
    ("UpperLeg", "LowerLeg", "UpLeg", "Leg"),
    ("LowerLeg", "Foot", "Leg", "Foot"),
]


@pytest.fixture
def folder(mocap):
    return mocap.parent / "characters"


def as_made(character):
    """An FBX's rest pose is that of the nodes of any GLB that is made of it."""
    return (
        Glb(character)
        if character.suffix != ".fbx"
        else put_on(character, character.parent / "t_pose.vrma")
    )


def roles_of(character):
    if character.suffix == ".fbx":
        return package.read(character.parent / "t_pose.vrma", retarget=character).roles
    with open(character.parent / "expected.tsv") as file:
        rows = {row["file"]: row["roles"] for row in csv.DictReader(file, delimiter="\t")}
    row = rows[character.name]
    # The labels go by the joints' names, and this one's `l-` joints are on its right.
    if character.name == "godot_player.glb":
        row = re.sub("=([lr])-", lambda side: "=r-" if side[1] == "l" else "=l-", row)
    return dict(pair.split("=") for pair in row.split(";"))


def put_on(character, clip, **options):
    package.convert(clip, "out", to="glb", retarget=character, **options)
    return Glb(f"out/{clip.stem}.glb")


def heights(glb, time=None):
    return glb.triangles(glb.world(time))[..., 1]


def world_rotations(motion, name):
    joint = motion.names.index(name)
    local = Rotation.from_quat(motion.rotations("quat")[:, joint], scalar_first=True)
    parent = motion.parents[joint]
    return local if parent < 0 else world_rotations(motion, motion.names[parent]) * local


def degrees_between(a, b):
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b)), a @ b))


@pytest.mark.parametrize("name", CHARACTERS)
def test_a_t_pose_stands_upright_on_the_floor(scratch, folder, name):
    made, posed = as_made(folder / name), put_on(folder / name, folder / "t_pose.vrma")
    assert abs(heights(posed, 0).min()) < 0.012 * np.ptp(heights(made))
    at_rest, world = made.world(), posed.world(0)
    for role, joint in roles_of(folder / name).items():
        if role in ("head", "leftFoot", "rightFoot"):
            before, after = at_rest[made.joint(joint)], world[posed.joint(joint)]
            up = (orientation(after) * orientation(before).inv()).apply([0, 1, 0])
            assert degrees_between(up, [0, 1, 0]) < 4, role


@pytest.mark.parametrize("name", CHARACTERS)
def test_a_walk_stays_on_the_floor_and_its_limbs_point_as_the_sources(scratch, folder, name):
    clip = folder.parent / "cases" / "clean.bvh"
    walk, posed = package.read(clip), put_on(folder / name, clip)
    roles, times = roles_of(folder / name), posed.times()
    lowest = np.median([heights(posed, time).min() for time in times[::7]])
    assert abs(lowest) < 0.02 * np.ptp(heights(as_made(folder / name)))
    places = np.array([posed.world(time)[:, :3, 3] for time in times[::3]])
    for side in ("Left", "Right"):
        for *ends, near, far in BONES:
            joints = [roles.get(side.lower() + end) for end in ends]
            if None not in joints:
                own = np.diff(places[:, [posed.joint(joint) for joint in joints]], axis=1)
                given = [walk.names.index(side + joint) for joint in (near, far)]
                given = np.diff(walk.positions[::3, given], axis=1)
                misses = [degrees_between(a[0], b[0]) for a, b in zip(own, given, strict=True)]
                assert max(misses) < 10, joints


@pytest.mark.parametrize("name", ANIMATED)
def test_a_characters_own_animations_play_as_they_were_made(scratch, folder, name):
    made, joints = Glb(folder / name), roles_of(folder / name).values()
    clips = package.convert(folder / name, "out", to="glb", retarget=folder / name)["clips"]
    takes = [take["name"] for take in made.json["animations"]]
    assert len(clips) == len(takes)
    for clip in clips:
        letters = [re.sub(r"[\W_]", "", text) for text in (Path(clip["file"]).stem, *takes)]
        take = letters[1:].index(letters[0]) if len(takes) > 1 else 0
        played = Glb(clip["file"])
        start = made.times(take)[0]
        for time in played.times()[::5]:
            before, after = made.world(start + time, take), played.world(time)
            for joint in joints:
                own, given = after[played.joint(joint)], before[made.joint(joint)]
                miss = (orientation(own) * orientation(given).inv()).magnitude()
                assert np.degrees(miss) < 5, (clip["clip"], time, joint)


@pytest.mark.parametrize(
    ("clip", "character"),
    [
        ("made_sophia_run.glb", "rigify_sophia.glb"),
        ("arnaud_walk.fbx", "arnaud.fbx"),
        ("arnaud_crossarms.fbx", "arnaud.fbx"),
    ],
)
def test_an_animation_with_no_skin_plays_on_its_character(folder, clip, character):
    made = package.read(folder / clip)
    played = package.read(folder / clip, retarget=folder / character)
    for role, joint in made.roles.items():
        own, given = (world_rotations(motion, joint) for motion in (played, made))
        assert np.degrees((own * given.inv()).magnitude()).max() < 5, role
