"""`stepdb.connect`."""

import itertools
import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pandas
import pytest

import stepdb
from stepdb import _maths


def test_an_entity_with_no_table_gives_no_rows_and_the_file_stays(notes: Path, connection: sqlite3.Connection) -> None:
    before = notes.read_bytes()
    frame = pandas.read_sql("SELECT * FROM V_Folder JOIN folder__notes USING (_id)", connection)
    assert frame.empty and list(frame) == ["_id", "name", "notes__count", "pos", "target", "target_type"]
    assert connection.execute("SELECT count(*) FROM folder WHERE name = ?", ["x"]).fetchall() == [(0,)]
    assert notes.read_bytes() == before


def test_other_mistakes_are_still_errors(connection: sqlite3.Connection) -> None:
    for sql, message in [
        ("SELECT * FROM v_nothing", "no such table"),
        ("SELECT nothing_ FROM v_folder", "no such column"),
        ("INSERT INTO folder (_id) VALUES (5)", "cannot modify"),
    ]:
        with pytest.raises(sqlite3.OperationalError, match=message):
            connection.execute(sql)


def test_an_open_connection_sees_the_tables_of_a_later_import(notes: Path, connection: sqlite3.Connection) -> None:
    connection.row_factory = lambda _, row: {"first": row[0]}
    connection.execute("CREATE TEMP TABLE mine AS SELECT 7")
    assert connection.execute("SELECT name FROM v_folder").fetchall() == []
    stepdb.import_files(notes, "folder.stp")
    assert connection.execute("SELECT name FROM v_folder").fetchall() == [{"first": "inbox"}]
    assert connection.execute("SELECT * FROM mine").fetchall() == [{"first": 7}]


def test_a_rollback_does_not_lose_the_empty_views(connection: sqlite3.Connection) -> None:
    connection.execute("DELETE FROM note WHERE _id NOT IN (SELECT target FROM folder__notes)")
    connection.rollback()
    assert connection.execute("SELECT count(*) FROM note LEFT JOIN folder__notes USING (_id)").fetchall() == [(1,)]


def test_a_missing_or_foreign_file_is_refused(notes: Path) -> None:
    for path in ["absent.db", "note.stp", "notes.exp"]:
        with pytest.raises(stepdb.Error, match=path):
            stepdb.connect(path)
    assert not Path("absent.db").exists()


def test_a_database_of_the_first_release_gives_the_answers_of_this_one() -> None:
    with closing(sqlite3.connect("old.db")) as old:
        old.executescript(Path("project/tests/formats/1.sql").read_text(encoding="utf-8"))
    before = Path("old.db").read_bytes()
    with closing(stepdb.connect("old.db")) as connection:
        connection.row_factory = sqlite3.Row
        for report in json.loads(stepdb.run("report", "old.db", "--format", "json")):
            sql = f"SELECT * FROM report_{report['report']}"
            expected = json.loads(stepdb.run("query", "old.db", sql, "--format", "json"))
            assert [dict(row) for row in connection.execute(sql)] == expected
    assert Path("old.db").read_bytes() == before


@pytest.mark.parametrize(("name", "arity"), _maths.FUNCTIONS)
def test_a_maths_function_agrees_with_the_one_in_sqlite(notes: Path, name: str, arity: int) -> None:
    values = ["0", "1", "-1", "3", "0.5", "-2.5", "1001", "-1001", "'4'", "'4.5'", "'nan'", "NULL", "x'31'"]
    calls = [f"{name}({', '.join(arguments)})" for arguments in itertools.product(values, repeat=arity)]
    sql = "VALUES " + ", ".join(f"({call})" for call in calls)
    expected = [row["column1"] for row in json.loads(stepdb.run("query", notes, sql, "--format", "json"))]
    with closing(sqlite3.connect(":memory:")) as connection:
        _maths.add_functions(connection)
        found = [value for (value,) in connection.execute(sql)]
    assert dict(zip(calls, found, strict=True)) == pytest.approx(dict(zip(calls, expected, strict=True)))
    assert list(map(type, found)) == list(map(type, expected))
