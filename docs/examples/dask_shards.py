"""Runs the shards of one `rotfeat extract` on a Dask cluster, or on a local one.

python dask_shards.py clips/ features/ --shards 8 --scheduler tcp://scheduler:8786

Every worker needs rotfeat installed, and both folders at the same paths.
"""

import argparse
import contextlib
from pathlib import Path

from dask.distributed import Client

import rotfeat


def extract_shard(clips: Path, output: Path, shard: str) -> None:
    # The last run redoes and reports whatever fails here.
    with contextlib.suppress(rotfeat.Error):
        rotfeat.extract(clips, output, shard=shard, jobs=1, quiet=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clips", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("--shards", type=int, default=4)
    parser.add_argument("--scheduler", help="its address; by default a cluster starts here")
    args = parser.parse_args()
    folders = args.clips.resolve(), args.output.resolve()
    local = {} if args.scheduler else {"dashboard_address": None}
    with Client(args.scheduler, **local) as client:
        shards = [f"{number + 1}/{args.shards}" for number in range(args.shards)]
        client.gather(
            [client.submit(extract_shard, *folders, shard, pure=False) for shard in shards]
        )
    # This writes the index and the statistics.
    result = rotfeat.extract(*folders)
    print(f"{result['written']} written, {result['unchanged']} unchanged")


if __name__ == "__main__":
    main()
