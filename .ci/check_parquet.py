"""Export databases to Parquet, and check that DuckDB finds in the union what SQLite has in each.

usage: check_parquet.py STEPDB CORPUS
"""

import json
import sqlite3
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import duckdb

Rows = Counter[tuple[object, ...]]

# Without the shard in its joins, this would pair products of one database with versions of another.
VERSIONS = """SELECT product.id, version.id FROM v_product AS product
    JOIN v_product_definition_formation AS version ON version.of_product = product._id"""


def stepdb(*arguments: str | Path) -> bytes:
    return subprocess.check_output([sys.argv[1], *arguments])


def hashable(value: object) -> object:
    return tuple(map(hashable, value)) if isinstance(value, list) else value


def sqlite_rows(database: Path, name: str, types: dict[str, str]) -> Rows:
    """With JSON read wherever Parquet has a list."""
    sql = f'SELECT * FROM "{name}"'
    if name.startswith("report_"):
        # Releases of SQLite differ in the last digit of what they compute, so this asks the one that exported.
        rows = json.loads(stepdb("query", database, sql, "--format", "json"))
    else:
        connection = sqlite3.connect(database)
        connection.row_factory = sqlite3.Row
        rows = map(dict, connection.execute(sql))
    lists = {column for column, kind in types.items() if kind.endswith("[]")}
    return Counter(
        tuple(hashable(json.loads(value)) if column in lists and value else value for column, value in row.items())
        for row in rows
    )


def parquet_rows(lake: duckdb.DuckDBPyConnection, name: str, shard: str, types: dict[str, str]) -> Rows:
    """With each __text column folded into the one before it."""
    rows: Rows = Counter()
    for row in lake.execute(f'SELECT * FROM "{name}" WHERE _shard = ?', [shard]).fetchall():
        values: list[object] = []
        for column, value in zip(types, row, strict=True):
            if column != "_shard" and not column.endswith("__text"):
                values.append(hashable(value))
            elif column != "_shard" and value is not None:
                values[-1] = value
        rows[tuple(values)] += 1
    return rows


def check(folder: Path, shards: dict[str, list[Path]], *options: str | Path) -> duckdb.DuckDBPyConnection:
    """Makes SHARD.db of each shard's files, compares their exports, and gives DuckDB's view of the union."""
    folder.mkdir()
    for shard, files in shards.items():
        stepdb("import", folder / f"{shard}.db", *files, *options)
        stepdb("export", folder / f"{shard}.db", "--format", "parquet", "-o", folder / "lake", "--shard", shard)
    lake, compared = duckdb.connect(), 0
    for table in sorted((folder / "lake").glob("[!_]*")):
        lake.read_parquet(f"{table}/*.parquet").create_view(table.name)
        types = {row[0]: row[1] for row in lake.execute(f'DESCRIBE "{table.name}"').fetchall()}
        for shard in (file.stem for file in table.iterdir()):
            expected = sqlite_rows(folder / f"{shard}.db", table.name, types)
            found = parquet_rows(lake, table.name, shard, types)
            assert found == expected, (table.name, shard, list(expected - found)[:1], list(found - expected)[:1])
            compared += expected.total()
    assert compared > 10_000
    print(f"{folder.name}: DuckDB and SQLite agree on {compared} rows")
    return lake


def check_step(folder: Path, corpus: Path) -> None:
    files = sorted((corpus / "corpus/step").iterdir())
    lake = check(folder, {"even": files[::2], "odd": files[1::2]})
    expected = Counter(row for database in folder.glob("*.db") for row in sqlite3.connect(database).execute(VERSIONS))
    assert expected and Counter(lake.execute(f"{VERSIONS} AND version._shard = product._shard").fetchall()) == expected
    assert lake.execute("SELECT DISTINCT typeof(coordinates) FROM v_cartesian_point").fetchall() == [("DOUBLE[]",)]


def main() -> None:
    corpus = Path(sys.argv[2])
    with tempfile.TemporaryDirectory() as scratch:
        check_step(Path(scratch, "step"), corpus)
        duplex = corpus / "corpus/ifc/duplex.ifc"
        check(Path(scratch, "ifc"), {"duplex": [duplex]}, "--schema", corpus / "schemas/long/ifc2x3.exp")


if __name__ == "__main__":
    main()
