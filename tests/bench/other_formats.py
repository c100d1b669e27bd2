"""AMC, glTF, FBX and HumanML3D."""

import subprocess
from functools import partial
from pathlib import Path

import numpy as np
import numpy_humanml3d
import pyarrow.parquet as pq
from timing import medians, timed

# Files that Blender can read too.
SCENES = {
    "glb": ["CesiumMan", "Fox", "RobotExpressive"],
    "fbx": ["07_01_cmu", "49_08_cmu", "85_14"],
}
COPIES = 10


def copies(bench, name, files, count):
    for number in range(count):
        (folder := bench.scratch / name / str(number)).mkdir(parents=True)
        for file in files:
            (folder / file.name).symlink_to(file.resolve())
    return folder.parent


def readers(bench, folder, blender, rounds):
    files = {"amc": list(folder.glob("amc/0*"))}
    files |= {kind: [next(folder.glob(f"*/{n}.{kind}")) for n in SCENES[kind]] for kind in SCENES}
    sets = {"bvh": bench.clips} | {
        kind: copies(bench, kind, own, COPIES) for kind, own in files.items()
    }
    times = medians({kind: partial(bench.extract, own) for kind, own in sets.items()}, 3 * rounds)
    print("\nformat    frames  µs/frame  of BVH    MB  MB on ten times as many")
    each = {}
    for kind, clips in sets.items():
        megabytes = bench.peak_megabytes(clips)
        frames = sum(pq.read_table(bench.scratch / "out/clips.parquet")["frames"].to_pylist())
        more = bench.peak_megabytes(
            copies(
                bench, f"more {kind}", files.get(kind, bench.files), 100 if kind in files else 10
            )
        )
        each[kind] = 1e6 * times[kind] / frames
        print(
            f"{kind:6}{frames:10,}{each[kind]:10.2f}{each[kind] / each['bvh']:8.2f}"
            f"{megabytes:6.0f}{more:6.0f}"
        )
    for kind in SCENES if blender else ():
        script = Path(__file__).with_name("in_blender.py")
        theirs = float(
            subprocess.check_output([blender, script, *files[kind]])
            .split(b"seconds:")[1]
            .split()[0]
        )
        ours = medians({kind: partial(bench.extract, sets[kind] / "0")}, 3 * rounds)[kind]
        # Blender is not charged for starting, and over ten copies we hardly are.
        print(
            f"{kind}: Blender reads the joints in {theirs:.2f} s, {theirs / ours:.0f} times extract"
            f" of one copy, and {COPIES * theirs / times[kind]:.0f} times a copy among {COPIES}"
        )


def humanml3d(bench, rounds):
    bench.run("convert", bench.clips, "--to=humanml3d", "-o", bench.scratch / "set")
    clips = [np.load(file) for file in sorted((bench.scratch / "set/new_joints").iterdir())]
    joints = max(clips, key=len)[:196].astype(np.float64)
    joints.tofile(raw := bench.scratch / "joints")
    jobs = {
        "ours": partial(bench.baseline, "humanml3d", raw),
        "numpy": lambda: timed(lambda: [numpy_humanml3d.encode(joints) for _ in range(50)]) / 50,
    }
    times = medians(jobs, rounds)
    print(
        f"\nencoding 196 frames: {1e6 * times['ours']:.0f} µs; "
        f"NumPy {times['numpy'] / times['ours']:.1f} times that"
    )

    batch = np.stack([clip[:196] for clip in clips if len(clip) >= 196])
    np.save(
        samples := bench.scratch / "samples.npy",
        batch + np.random.default_rng(0).normal(0, 0.005, batch.shape),
    )
    seconds = medians(
        {"": lambda: bench.run("convert", samples, "--to=bvh", "-o", bench.fresh())}, rounds
    )[""]
    print(
        f"one batch of noisy joints to BVH: {batch[..., 0, 0].size / seconds:,.0f} frames a second"
    )
