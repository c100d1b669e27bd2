"""The installed Python package, beside other libraries."""

import csv
import warnings

import numpy as np
import pybvh
import roma
import torch
from pymotion.rotations import ortho6d
from scipy.spatial.transform import Rotation
from timing import medians, timed

import rotfeat


def print_ratios(title, jobs, rounds):
    times = medians({name: lambda job=job: timed(job) for name, job in jobs.items()}, rounds)
    ours = times.pop("rotfeat")
    others = (f"{name} {seconds / ours:.1f} times that" for name, seconds in times.items())
    print(f"{title}: {ours:.3f} s;", "; ".join(others))


def there_and_back(quats):
    """From unit quaternions to 6D and back, each in its library's own layout."""

    def ours():
        return rotfeat.rotation.convert(rotfeat.rotation.convert(quats, "quat", "6d"), "6d", "quat")

    def scipy():
        six = Rotation.from_quat(quats).as_matrix()[..., :2]
        x = six[..., 0] / np.linalg.norm(six[..., 0], axis=-1, keepdims=True)
        z = np.cross(x, six[..., 1])
        z /= np.linalg.norm(z, axis=-1, keepdims=True)
        return Rotation.from_matrix(
            np.stack([x, np.cross(z, x), z], -1), assume_valid=True
        ).as_quat()

    def by_roma():
        six = roma.unitquat_to_rotmat(torch.from_numpy(quats))[..., :2]
        return roma.rotmat_to_unitquat(roma.special_gramschmidt(six))

    return {
        "rotfeat": ours,
        "SciPy": scipy,
        "RoMa": by_roma,
        "PyMotion": lambda: ortho6d.to_quat(ortho6d.from_quat(quats)),
    }


def report(bench, rounds):
    warnings.simplefilter("ignore")
    print()
    reading = {
        "rotfeat": lambda: [rotfeat.read(file).positions for file in bench.files],
        "pybvh": lambda: [
            pybvh.read_bvh_file(f, world_up="+y").joint_positions() for f in bench.files
        ],
    }
    print_ratios("read(path).positions", reading, rounds)
    print_ratios(
        "a million rotations", there_and_back(Rotation.random(10**6, rng=0).as_quat()), rounds
    )

    print_window_rates(bench, rounds)


def print_window_rates(bench, rounds):
    """Every clip has three captions. The two kinds of window come from one dataset, in turns."""
    folder, table, count = bench.scratch / "labelled", bench.scratch / "captions.csv", 20_000
    rotfeat.extract(bench.files, folder)
    with table.open("w", newline="") as file:
        clips = rotfeat.Dataset(folder).clips
        rows = [(clip.id, f"caption {n} of {clip.id}") for clip in clips for n in range(3)]
        csv.writer(file).writerows([("clip", "caption"), *rows])
    rotfeat.extract(bench.files, folder, labels=table)

    def job(**options):
        columns = ["dim_root_vel", "dim_joint_pos", "joint_rot_6d"]
        windows = rotfeat.Windows(folder, columns, 64, group=0, **options)
        shuffled = np.random.default_rng(0).integers(len(windows), size=count).tolist()
        return lambda: timed(lambda: all(windows[index] for index in shuffled))

    times = medians({"plain": job(), "labelled": job(pad=True, labels=["caption"])}, rounds)
    print(
        f"shuffled windows of 64 frames: {count / times['plain']:,.0f} a second;",
        f"padded and with labels, {times['plain'] / times['labelled']:.0%} of that rate",
    )
