"""Times rotfeat against pybvh and other libraries, and against the cost of moving the bytes.

    python tests/bench/run.py CLIPS [--scaling] [--formats FOLDER]

CLIPS is a flat folder of CMU clips. It first checks that both pipelines give the same numbers.
"""

import argparse
import json
import os
import shutil
import subprocess
import tempfile
from functools import partial
from pathlib import Path

# Two processes already use both cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import amass
import memory
import numpy as np
import other_formats
import package
import pyarrow.parquet as pq
import pybvh_pipeline
import solver
from timing import cpu_timed, medians, timed, warmed

PROJECT = Path(__file__).resolve().parents[2]


def build():
    """The paths of the release binary and of the Rust baselines."""
    found = {}
    for target in (["--bench", "baselines"], ["--bin", "rotfeat"]):
        command = ["cargo", "build", "--release", "--message-format=json", *target]
        lines = subprocess.run(command, cwd=PROJECT, check=True, stdout=subprocess.PIPE).stdout
        messages = [json.loads(line) for line in lines.splitlines()]
        found |= {m["target"]["name"]: m["executable"] for m in messages if m.get("executable")}
    return found["rotfeat"], found["baselines"]


class Bench:
    def __init__(self, clips, scratch):
        self.rotfeat, self.baselines = build()
        self.clips, self.scratch = clips, scratch
        self.files = sorted(clips.glob("*.bvh"), key=lambda path: -path.stat().st_size)

    def fresh(self):
        shutil.rmtree(self.scratch / "out", ignore_errors=True)
        return self.scratch / "out"

    def run(self, *arguments, threads=2):
        command = [self.rotfeat, *map(str, arguments), "-q", f"-j{threads}"]
        return timed(lambda: subprocess.run(command, check=True, stdout=subprocess.DEVNULL))

    def extract(self, clips, *flags, threads=2):
        return self.run("extract", clips, "-o", self.fresh(), *flags, threads=threads)

    def restore(self, dataset, *flags):
        return self.run("restore", dataset, "-o", self.fresh(), *flags)

    def baseline(self, *arguments):
        return float(subprocess.check_output([self.baselines, *map(str, arguments)]))

    def peak_megabytes(self, clips, *flags):
        return memory.peak_megabytes(
            [self.rotfeat, "extract", clips, "-o", self.fresh(), "-j2", *flags]
        )

    def compare(self, rounds):
        kept = self.scratch / "kept"
        self.run("extract", self.clips, "-o", kept)
        ours = {clip: kept / "frames" / f"{clip.stem}.parquet" for clip in self.files}
        footers = {c: json.loads(pq.read_metadata(f).metadata[b"rotfeat"]) for c, f in ours.items()}
        skips = {clip: footer["skipped_frames"] for clip, footer in footers.items()}
        direction = footers[self.files[0]]["direction"]
        sizes = [part for clip, file in ours.items() for part in (clip, file.stat().st_size)]

        def pybvh():
            output = self.fresh()
            return timed(lambda: pybvh_pipeline.run(skips, direction, output))

        def floor():
            self.fresh().mkdir()
            return self.baseline("floor", self.scratch / "out", *sizes)

        pybvh()
        worst = max(difference(file, self.scratch / "out" / file.name) for file in ours.values())
        frames = sum(footer["frames"] for footer in footers.values())
        print(f"{len(ours)} clips, {frames:,} frames, {sum(sizes[1::2]) / 1e6:.0f} MB out")
        print(f"pybvh agrees: the worst difference is {worst:.1e} of a column's largest value\n")
        pair = {"extract": lambda: self.extract(self.clips), "pybvh": pybvh}
        for how, jobs in {"in turn": pair, "warmed": {k: warmed(pair[k]) for k in pair}}.items():
            fast, slow = medians(jobs, rounds).values()
            print(f"{how}: pybvh {slow:.3f} s, extract {fast:.3f} s, {slow / fast:.1f} times")
        print()
        jobs = {
            "extract": lambda: self.extract(self.clips),
            "floor": floor,
            "extract -j1": lambda: self.extract(self.clips, threads=1),
            "--retarget humanoid": lambda: self.extract(self.clips, "--retarget=humanoid"),
            "--features dim": lambda: self.extract(self.clips, "--features=dim"),
            "--features steady": lambda: self.extract(self.clips, "--features=steady"),
            "--with trajectory,quality": lambda: self.extract(
                self.clips, "--with=trajectory,quality"
            ),
            "extract, nothing to redo": lambda: self.run("extract", self.clips, "-o", kept),
            "choose-direction": lambda: self.run("choose-direction", self.clips),
            "restore from positions": lambda: self.restore(kept, "--from=positions"),
            "parsing, one thread": lambda: self.baseline("parse", *self.files),
        }
        times = medians({name: warmed(job) for name, job in jobs.items()}, 2 * rounds)
        for name, seconds in times.items():
            print(f"{name:28}{seconds:7.3f} s {seconds / times['extract']:6.2f} of extract")
        self.way_back(kept, rounds)

    def way_back(self, dataset, rounds):
        commands = {
            "extract": ["extract", self.clips],
            "convert --to bvh": ["convert", self.clips, "--to=bvh"],
            "convert --to glb": ["convert", self.clips, "--to=glb"],
            "restore": ["restore", dataset],
            "restore --to glb": ["restore", dataset, "--to=glb"],
        }

        def job(command):
            return warmed(lambda: cpu_timed(partial(self.run, *command, "-o", self.fresh())))

        times = medians({name: job(command) for name, command in commands.items()}, 2 * rounds)
        print("\nin CPU time")
        for name, seconds in times.items():
            print(f"{name:28}{seconds:7.3f} s {seconds / times['extract']:6.2f} of extract")

    def scaling(self):
        sets = {"as given": self.clips, **make_sets(self.files, self.scratch)}
        print("\ninput               frames   -j2 s  µs/frame  -j1/-j2    MB  retargeted")
        per_frame = {}
        for name, clips in sets.items():
            jobs = {n: warmed(partial(self.extract, clips, threads=n)) for n in (1, 2)}
            times = medians(jobs, 5)
            frames = sum(pq.read_table(self.scratch / "out/clips.parquet")["frames"].to_pylist())
            print(f"{name:16}{frames:10,}{times[2]:8.3f}{1e6 * times[2] / frames:10.2f}", end="")
            print(f"{times[1] / times[2]:9.2f}{self.peak_megabytes(clips):6.0f}", end="")
            print(f"{self.peak_megabytes(clips, '--retarget=humanoid'):12.0f}")
            per_frame[name] = times[2] / frames
        ratio = per_frame["5,000 short"] / per_frame["10 times"]
        print(f"a frame in short clips takes {ratio:.2f} times one in the sample's")


def difference(ours, theirs):
    ours, theirs = pq.read_table(ours), pq.read_table(theirs)
    assert sorted(ours.column_names) == sorted(theirs.column_names)
    worst = 0.0
    for name in ours.column_names[1:]:
        a, b = (table[name].combine_chunks() for table in (ours, theirs))
        a, b = (np.asarray(x.flatten() if hasattr(x, "flatten") else x) for x in (a, b))
        error = np.abs(a - b).max() / np.abs(b).max()
        assert error < (2e-3 if name.endswith(("vel", "rate")) else 1e-4), (name, error)
        worst = max(worst, error)
    return worst


def make_sets(files, scratch):
    """Many copies of the clips; one half-hour clip; and 5,000 clips of 100 frames."""
    names = ["10 times", "one half hour", "5,000 short"]
    sets = {name: scratch / f"set{number}" for number, name in enumerate(names)}
    for folder in sets.values():
        folder.mkdir()
    for copy, clip in ((copy, clip) for copy in range(10) for clip in files):
        (sets["10 times"] / f"{copy}_{clip.name}").symlink_to(clip.resolve())
    lines = files[0].read_text().splitlines()
    rows = memory.there_and_back(memory.rows_of(lines), memory.FRAMES)
    memory.write_bvh(sets["one half hour"] / "long.bvh", lines, rows)
    for number in range(5000):
        memory.write_bvh(sets["5,000 short"] / f"{number}.bvh", lines, rows[7 * number :][:100])
    return sets


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clips", type=Path)
    parser.add_argument("--rounds", type=int, default=5, help="runs of the pybvh pipeline")
    parser.add_argument("--scaling", action="store_true", help="larger inputs; needs 4 GB of disk")
    parser.add_argument("--scratch", type=Path, help="where to write; by default the temp folder")
    parser.add_argument("--formats", type=Path, help="a folder with amc/, gltf/ and fbx/ in it")
    parser.add_argument("--blender", type=Path, help="a Python that has bpy, for --formats")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(dir=arguments.scratch) as scratch:
        bench = Bench(arguments.clips, Path(scratch))
        bench.compare(arguments.rounds)
        package.report(bench, arguments.rounds)
        other_formats.humanml3d(bench, arguments.rounds)
        amass.report(bench, arguments.rounds)
        solver.report(bench, arguments.rounds)
        if arguments.formats:
            other_formats.readers(bench, arguments.formats, arguments.blender, arguments.rounds)
        if arguments.scaling:
            bench.scaling()
            amc = min((arguments.formats / "amc").glob("*.amc")) if arguments.formats else None
            memory.report(bench.rotfeat, bench.files[0], amc, bench.scratch / "memory")


if __name__ == "__main__":
    main()
