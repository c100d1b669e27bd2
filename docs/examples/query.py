"""One DuckDB query across a dataset: how fast each clip's two headings turn at their worst.

python query.py features/
"""

import sys

import duckdb

QUERY = """
    SELECT clip, split, count(*) AS rows,
           degrees(max(abs(dif_heading_rate))) AS dif_deg_per_s,
           degrees(max(abs(dim_heading_rate))) AS dim_deg_per_s
    FROM read_parquet($dataset || '/frames/**/*.parquet', union_by_name = true) AS frames
    JOIN read_parquet($dataset || '/clips.parquet') AS clips USING (clip)
    GROUP BY clip, split
    ORDER BY dif_deg_per_s DESC
"""


def fastest_turns(dataset: str) -> duckdb.DuckDBPyRelation:
    rows = duckdb.sql(QUERY, params={"dataset": dataset})
    assert rows is not None, "a SELECT always gives a relation"
    return rows


if __name__ == "__main__":
    fastest_turns(sys.argv[1]).show()
