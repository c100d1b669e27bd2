"""The peak memory of each command and each edit, on one half-hour clip at 120 fps."""

import re
import shutil
import subprocess
import time
from pathlib import Path

FRAMES = 216_000
CLEANING = "--despike --smooth=6"
EVERY_EDIT = f"{CLEANING} --retarget=humanoid --height=1.7 --ground --fps=100"
JOBS = [
    "extract BVH",
    "extract BVH --retarget=humanoid",
    "extract BVH --fps=240",
    "extract BVH --mirror",
    "extract BVH --with=contacts,quality",
    f"extract BVH {CLEANING}",
    f"extract BVH {EVERY_EDIT} --mirror --with=contacts,quality",
    "extract AMC",
    f"extract AMC {EVERY_EDIT}",
    "convert BVH --to=bvh",
    f"convert BVH --to=bvh {EVERY_EDIT} --mirror",
    "convert BVH --to=glb",
    f"convert BVH --to=glb {EVERY_EDIT}",
    "convert BVH --to=smplx",
    "convert BVH --to=humanml3d",
    "restore DATASET",
    "restore DATASET --to=glb",
    f"restore DATASET {EVERY_EDIT}",
    "restore DATASET --from=positions",
    "report BVH",
    "report DATASET",
    "inspect BVH",
    "compare BVH BVH",
    "choose-direction BVH",
]


def peak_megabytes(command):
    """Polled, since a child's own peak starts from that of this process."""
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    peak = 0
    while child.poll() is None:
        status = Path(f"/proc/{child.pid}/status").read_text().split()
        peak = int(status[status.index("VmHWM:") + 1]) if "VmHWM:" in status else peak
        time.sleep(0.002)
    assert child.returncode == 0, command
    return peak / 1000


def there_and_back(frames, count):
    """So many frames, with no jump between one repeat and the next."""
    return ((frames + frames[::-1]) * (count // len(frames)))[:count]


def write_bvh(path, lines, rows):
    """`lines` are those of the file that lends its hierarchy."""
    motion = lines.index("MOTION")
    head = [*lines[: motion + 1], f"Frames: {len(rows)}", lines[motion + 2]]
    path.write_text("\n".join([*head, *rows, ""]))


def rows_of(lines):
    """Without the first, which is CMU's added T-pose."""
    return lines[lines.index("MOTION") + 4 :]


def write_long_amc(path, source):
    head, *frames = re.split(r"(?m)^\d+\n", source.read_text())
    with path.open("w") as file:
        file.write(head)
        file.writelines(
            f"{n}\n{frame}" for n, frame in enumerate(there_and_back(frames, FRAMES), 1)
        )
    shutil.copy(source.with_name(source.name.split("_")[0] + ".asf"), path.with_suffix(".asf"))


def report(rotfeat, clip, amc, scratch):
    """`clip` and `amc` are short files that are repeated. The latter may be None."""
    scratch.mkdir(exist_ok=True)
    inputs = {"BVH": scratch / "long.bvh", "DATASET": scratch / "dataset"}
    lines = clip.read_text().splitlines()
    write_bvh(inputs["BVH"], lines, there_and_back(rows_of(lines), FRAMES))
    subprocess.run([rotfeat, "extract", inputs["BVH"], "-qo", inputs["DATASET"]], check=True)
    if amc:
        inputs["AMC"] = scratch / "long.amc"
        write_long_amc(inputs["AMC"], amc)
    print("\n    MB  seconds  on one half-hour clip")
    for job in (job for job in JOBS if amc or "AMC" not in job):
        name, *words = (inputs.get(word, word) for word in job.split())
        if name in ("extract", "convert", "restore", "report"):
            words += ["-o", scratch / "out" / ("report.html" if name == "report" else "")]
        start = time.perf_counter()
        megabytes = peak_megabytes([rotfeat, name, *words, "-j2"])
        print(f"{megabytes:6.0f}{time.perf_counter() - start:9.1f}  {job}", flush=True)
        shutil.rmtree(scratch / "out", ignore_errors=True)
