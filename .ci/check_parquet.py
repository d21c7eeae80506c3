"""Export databases to Parquet, and check that DuckDB finds in the union what SQLite has in each.

usage: check_parquet.py STEPDB CORPUS
"""
import collections
import json
import sqlite3
import subprocess
import sys
import tempfile
from pathlib import Path

import duckdb

stepdb, corpus = sys.argv[1], Path(sys.argv[2])

# Without the shard in its joins, this would pair products of one database with versions of another.
VERSIONS = """SELECT product.id, version.id, count(*) FROM v_product AS product
    JOIN v_product_definition_formation AS version ON version.of_product = product._id {} GROUP BY 1, 2"""


def frozen(value):
    return tuple(map(frozen, value)) if isinstance(value, list) else value


def sqlite_rows(database, name, types):
    cursor = sqlite3.connect(database).execute(f'SELECT * FROM "{name}"')
    is_list = [types[column[0]].endswith("[]") for column in cursor.description]
    return collections.Counter(
        tuple(frozen(json.loads(value)) if listed and value else value for listed, value in zip(is_list, row))
        for row in cursor
    )


def parquet_rows(lake, name, shard, types):
    """With each __text column folded into the one before it."""
    rows = collections.Counter()
    for row in lake.execute(f'SELECT * EXCLUDE (_shard) FROM "{name}" WHERE _shard = ?', [shard]).fetchall():
        values = []
        for column, value in zip(types, row):
            if not column.endswith("__text"):
                values.append(frozen(value))
            elif value is not None:
                values[-1] = value
        rows[tuple(values)] += 1
    return rows


def check(folder, shards, *options):
    """Gives DuckDB's view of the union, and the databases."""
    folder.mkdir()
    lake, databases = duckdb.connect(), {shard: folder / f"{shard}.db" for shard in shards}
    for shard, files in shards.items():
        subprocess.run([stepdb, "import", databases[shard], *files, *options], check=True)
        subprocess.run([stepdb, "export", databases[shard], "--format", "parquet", "-o", folder / "lake", "--shard", shard], check=True)
    compared = 0
    for table in sorted((folder / "lake").glob("[!_]*")):
        lake.read_parquet(f"{table}/*.parquet").create_view(table.name)
        types = {row[0]: row[1] for row in lake.execute(f'DESCRIBE "{table.name}"').fetchall()}
        for shard in (file.stem for file in table.iterdir()):
            expected = sqlite_rows(databases[shard], table.name, types)
            found = parquet_rows(lake, table.name, shard, types)
            assert found == expected, (table.name, shard, list(expected - found)[:1], list(found - expected)[:1])
            compared += expected.total()
    assert compared > 10_000
    print(f"{folder.name}: DuckDB and SQLite agree on {compared} rows")
    return lake, databases.values()


with tempfile.TemporaryDirectory() as scratch:
    step = sorted((corpus / "corpus/step").iterdir())
    lake, databases = check(Path(scratch, "step"), {"even": step[::2], "odd": step[1::2]})
    expected = collections.Counter()
    for database in databases:
        for *key, count in sqlite3.connect(database).execute(VERSIONS.format("")):
            expected[tuple(key)] += count
    found = lake.execute(VERSIONS.format("AND version._shard = product._shard")).fetchall()
    assert expected and {tuple(key): count for *key, count in found} == expected
    assert lake.execute("SELECT DISTINCT typeof(coordinates) FROM v_cartesian_point").fetchall() == [("DOUBLE[]",)]

    check(Path(scratch, "ifc"), {"duplex": [corpus / "corpus/ifc/duplex.ifc"]}, "--schema", corpus / "schemas/long/ifc2x3.exp")
