"""These tests need the package installed from a wheel, as `.ci/python` does."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from sqlite3 import Connection

import pytest

import stepdb

PROJECT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """Each test runs in a folder that has only `samples` and `project`, with no installed schemas."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("STEPDB_HOME", str(tmp_path / "home"))
    Path("samples").symlink_to(PROJECT / "samples")
    Path("project").symlink_to(PROJECT)


@pytest.fixture
def notes() -> Path:
    """A database of one note, under a schema whose other entity has no table yet."""
    Path("notes.exp").write_text("""SCHEMA notes;
        ENTITY note; body : STRING; WHERE is_short : LENGTH(body) < 5; END_ENTITY;
        ENTITY folder; name : STRING; notes : SET OF note; END_ENTITY;
        END_SCHEMA;""")
    header = "FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('NOTES'));"
    for name, data in [("note", "NOTE('Größe 7')"), ("folder", "FOLDER('inbox',())"), ("faulty", "NOTE($)")]:
        text = f"ISO-10303-21;HEADER;{header}ENDSEC;DATA;\n#1={data};\nENDSEC;END-ISO-10303-21;"
        Path(f"{name}.stp").write_text(text, encoding="utf-8")
    stepdb.import_files("notes.db", "note.stp", schema="notes.exp", encoding="utf-8")
    return Path("notes.db")


@pytest.fixture
def connection(notes: Path) -> Iterator[Connection]:
    with closing(stepdb.connect(notes)) as connection:
        yield connection
