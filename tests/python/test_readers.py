"""pyarrow, polars, DuckDB and pandas read the same values."""

import json
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow.parquet as pq
import pytest


def readers(path):
    frame = pd.read_parquet(path)
    return {
        "polars": {
            name: values.to_list() for name, values in pl.read_parquet(path).to_dict().items()
        },
        "duckdb": duckdb.read_parquet(str(path)).to_arrow_table().to_pydict(),
        "pandas": {name: frame[name].tolist() for name in frame},
    }


@pytest.mark.parametrize("compress", ["none", "zstd"])
def test_every_file_reads_the_same(rotfeat, clips, compress):
    rotfeat("extract", *clips[1:3], "--with=contacts,end-sites", f"--compress={compress}")
    files = sorted(Path("features").rglob("*.parquet"))
    assert len(files) == 4
    for file in files:
        expected = pq.read_table(file).to_pydict()
        for reader, found in readers(file).items():
            assert list(found) == list(expected), reader
            for name, values in expected.items():
                rows = zip(found[name], values, strict=True)
                assert all(np.array_equal(a, b) for a, b in rows), (file, reader, name)


def test_the_frames_folder_is_one_table_whatever_a_kill_left(rotfeat, clips):
    frames = rotfeat("extract", *clips)["frames"]
    Path("features/frames/.rotfeat-0123456789ab-x1y2z3.tmp").write_text("half a file")
    assert pq.read_table("features/frames").num_rows == frames
    assert len(pl.read_parquet("features/frames/*.parquet")) == frames
    assert duckdb.sql("SELECT count(*) FROM 'features/frames/*.parquet'").fetchall() == [(frames,)]


def test_the_footer_shapes_and_encoding_show_in_pyarrow(rotfeat, assets):
    rotfeat("extract", assets / "walk.bvh", "--compress=zstd")
    file = pq.ParquetFile("features/frames/walk.parquet")
    assert json.loads(file.schema_arrow.metadata[b"rotfeat"])["clip"] == "walk"
    assert file.schema_arrow.field("joint_rot_5d").metadata[b"shape"] == b"[18,5]"
    column = file.metadata.row_group(0).column(5)
    assert column.compression == "ZSTD" and "BYTE_STREAM_SPLIT" in column.encodings
