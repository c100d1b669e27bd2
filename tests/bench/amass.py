"""Files like AMASS's, and the same job by NumPy and SciPy."""

from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from other_formats import copies
from scipy.spatial.transform import Rotation
from timing import medians, timed, warmed

import rotfeat

OPTIONS = ["--features=dif", "--rotations=6d,quat"]


def with_scipy(file, skeleton, folder):
    """Kinematics, Y up, and the columns of OPTIONS but for those that it is not charged for."""
    data = np.load(file)
    poses, fps = data["poses"].reshape(len(data["trans"]), -1, 3), float(data["mocap_framerate"])
    local = [Rotation.from_rotvec(poses[:, joint]) for joint in range(poses.shape[1])]
    to_y_up = Rotation.from_euler("x", -90, degrees=True)
    root = to_y_up.apply(data["trans"] + skeleton.offsets[0])
    world, places = [to_y_up * local[0]], [np.zeros_like(root)]
    for joint, parent in list(enumerate(skeleton.parents))[1:]:
        places.append(places[parent] + world[parent].apply(skeleton.offsets[joint]))
        world.append(world[parent] * local[joint])
    forward = world[0].apply([0, 0, 1])
    unturn = Rotation.from_rotvec(np.outer(-np.arctan2(forward[:, 0], forward[:, 2]), [0, 1, 0]))
    moving = [np.gradient(root + place, axis=0) * fps for place in places]
    columns = {
        "dif_joint_pos": [unturn.apply(place) for place in places[1:]],
        "dif_joint_vel": [unturn.apply(velocity) for velocity in moving],
        "joint_rot_6d": [turn.as_matrix()[..., :2].swapaxes(1, 2) for turn in local[1:]],
        "joint_rot_quat": [turn.as_quat(scalar_first=True) for turn in local[1:]],
    }
    rows = {name: np.stack(joints, 1, dtype=np.float32) for name, joints in columns.items()}
    table = {
        name: pa.FixedSizeListArray.from_arrays(values.ravel(), values[0].size)
        for name, values in rows.items()
    }
    pq.write_table(
        pa.table(table), folder / f"{file.stem}.parquet", compression="none", use_dictionary=False
    )
    return rows


def report(bench, rounds):
    bench.run(
        "convert", bench.clips, "--to=smplh", "--ground", "-o", folder := bench.scratch / "amass"
    )
    files = sorted(folder.glob("*.npz"))
    skeleton = rotfeat.read(files[0])
    frames = sum(len(np.load(file)["trans"]) for file in files)
    (theirs := bench.scratch / "scipy").mkdir()
    ours = skeleton.features(features="dif")["dif_joint_pos"]
    np.testing.assert_allclose(
        with_scipy(files[0], skeleton, theirs)["dif_joint_pos"], ours, atol=1e-4
    )
    jobs = {
        "default": partial(bench.extract, folder, threads=1),
        "ours": partial(bench.extract, folder, *OPTIONS, threads=1),
        "scipy": lambda: timed(lambda: [with_scipy(file, skeleton, theirs) for file in files]),
    }
    times = medians({name: warmed(job) for name, job in jobs.items()}, rounds)
    megabytes = [bench.peak_megabytes(copies(bench, f"amass {n}", files, n)) for n in (1, 10)]
    print(
        f"\nAMASS-like files on one core: {frames / times['default']:,.0f} frames a second; with "
        f"{' '.join(OPTIONS)}, NumPy and SciPy take {times['scipy'] / times['ours']:.1f}"
        f" times as long; {megabytes[0]:.0f} MB, and {megabytes[1]:.0f} MB on ten times the files"
    )
