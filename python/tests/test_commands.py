"""The functions that run the command."""

import re
import subprocess
import sys
import zipfile
from pathlib import Path
from sqlite3 import Connection

import pytest

import stepdb


def test_the_documented_example_prints_what_is_shown() -> None:
    page = Path("project/docs/python.md").read_text(encoding="utf-8")
    [(example, shown)] = re.findall(r"```python\n(.*?)```\n\n```text\n(.*?)```", page, re.DOTALL)
    assert subprocess.check_output([sys.executable, "-W", "error", "-c", example], text=True) == shown


def test_the_wheel_installs_the_command() -> None:
    version = stepdb.run("--version")
    assert version.startswith("stepdb ")
    for command in [[str(Path(sys.executable).with_name("stepdb"))], [sys.executable, "-m", "stepdb"]]:
        assert subprocess.check_output([*command, "--version"], text=True) == version


def test_a_failure_raises_the_message_of_the_command(notes: Path) -> None:
    with pytest.raises(stepdb.Error, match="^absent.db: no such database") as failure:
        stepdb.export("absent.db", "out.stp")
    assert failure.value.status == 1
    with pytest.raises(stepdb.Error, match="--shard goes with") as failure:
        stepdb.export(notes, "out.stp", shard="a")
    assert failure.value.status == 2
    with pytest.raises(stepdb.Error, match="absent.db"):
        stepdb.check("absent.db")


def test_a_path_never_passes_for_a_flag(notes: Path) -> None:
    stepdb.export(notes, "--replace")
    assert "1 instance" in stepdb.import_files("-o.db", "--replace", schema="notes.exp", include=[".", "samples"])


def test_check_returns_the_problems(notes: Path) -> None:
    assert stepdb.check(notes) == []
    assert [(it.kind, it.rule, it.step_id) for it in stepdb.check(notes, rules=True)] == [
        ("where_rule", "note.is_short", 1)
    ]
    stepdb.import_files(notes, "faulty.stp")
    assert [(it.file, it.line, it.rule) for it in stepdb.check(notes)] == [("faulty.stp", 2, None)]


def test_compare_returns_the_changes() -> None:
    Path("renamed.step").write_text(Path("samples/motor.step").read_text().replace("'Stator'", "'Coil'"))
    assert stepdb.compare("samples/motor.step", "samples/motor.step") == []
    changes = stepdb.compare("samples/motor.step", "renamed.step", tolerance=0.01, relative_tolerance=0)
    assert ("changed", "MT-510", "Stator", "Coil") in [(it.change, it.key, it.old, it.new) for it in changes]


def test_migrate_moves_the_data_unless_it_is_a_dry_run(notes: Path, connection: Connection) -> None:
    Path("memos.exp").write_text("SCHEMA notes; ENTITY memo; body : STRING; END_ENTITY; END_SCHEMA;")
    Path("renames.txt").write_text("note -> memo\n")
    assert "memo" in stepdb.migrate(notes, "memos.exp", renames="renames.txt", dry_run=True)
    assert connection.execute("SELECT body FROM note").fetchall() == [("Größe 7",)]
    stepdb.migrate(notes, "memos.exp", renames="renames.txt")
    assert connection.execute("SELECT body FROM memo").fetchall() == [("Größe 7",)]


def test_short_names_are_read_from_a_table(notes: Path, connection: Connection) -> None:
    Path("short.stp").write_text(Path("folder.stp").read_text().replace("FOLDER", "FLDR"))
    Path("names.csv").write_text("FOLDER,FLDR\n")
    stepdb.import_files(notes, "short.stp", short_names="names.csv")
    assert connection.execute("SELECT name FROM folder").fetchall() == [("inbox",)]


def test_conform_asks_for_the_built_in_steps(notes: Path) -> None:
    Path("memos.exp").write_text("SCHEMA memos; ENTITY memo; body : STRING; END_ENTITY; END_SCHEMA;")
    with pytest.raises(stepdb.Error, match="no built-in steps from notes to memos"):
        stepdb.migrate(notes, "memos.exp", conform=True)


def test_export_writes_each_format_and_passes_warnings_on(notes: Path, connection: Connection) -> None:
    with connection:
        connection.execute("UPDATE note SET body = ?", ["a\0b"])
    stepdb.export(notes, "notes.xlsx")
    stepdb.export(notes, "lake", format="parquet", shard="a")
    stepdb.export(notes, "one.stp", select="SELECT _id FROM note")
    with pytest.warns(stepdb.StepdbWarning, match="NUL") as caught:
        stepdb.export(notes, "notes.sql", format="postgres", pg_schema="site")
    assert caught[0].filename == __file__
    assert zipfile.is_zipfile("notes.xlsx") and Path("lake/v_note/a.parquet").is_file()
    assert "#1=NOTE(" in Path("one.stp").read_text() and '"site"' in Path("notes.sql").read_text(encoding="utf-8")
