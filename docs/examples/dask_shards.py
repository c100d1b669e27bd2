"""Runs the shards of one `rotfeat extract` on a Dask cluster, or on a local one.

python dask_shards.py clips/ features/ --shards 8 --scheduler tcp://scheduler:8786

Every worker needs rotfeat on its PATH, and both folders at the same paths.
"""

import argparse
import subprocess
import sys
from pathlib import Path

from dask.distributed import Client


def extract(clips: Path, output: Path, *flags: str) -> int:
    return subprocess.run(["rotfeat", "extract", clips, "-o", output, *flags]).returncode


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clips", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("--shards", type=int, default=4)
    parser.add_argument("--scheduler", help="its address; by default a cluster starts here")
    args = parser.parse_args()
    folders = args.clips.resolve(), args.output.resolve()
    local = {} if args.scheduler else {"dashboard_address": None}
    with Client(args.scheduler, **local) as client:
        shards = [f"--shard={number + 1}/{args.shards}" for number in range(args.shards)]
        client.gather([client.submit(extract, *folders, k, "-qj1", pure=False) for k in shards])
    # This redoes whatever a shard failed to do, reports it, and writes the index and statistics.
    return extract(*folders)


if __name__ == "__main__":
    sys.exit(main())
