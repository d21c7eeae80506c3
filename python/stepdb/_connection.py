"""A `sqlite3` connection that answers as `stepdb query` does."""

import re
import sqlite3
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

from . import _maths
from ._process import Error, StrPath, call

_OLDEST_SQLITE = (3, 40)

# In the script of `stepdb ddl --temporary`, the lines after this one each create an empty view.
_EMPTY_VIEWS = "-- What has no table yet\n"

Result = TypeVar("Result")


def connect(path: StrPath, *, timeout: float = 5.0, check_same_thread: bool = True) -> sqlite3.Connection:
    """Opens an existing database. The keywords are those of `sqlite3.connect`.

    An entity that has no table yet gives no rows, the reports are this release's, and SQLite's
    maths functions are there. None of this changes the file.
    """
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        raise Error(f"stepdb's databases need SQLite 3.40, and this Python has {sqlite3.sqlite_version}")
    absolute = Path(path).absolute()
    # This comes first, as it refuses a missing or foreign file, which sqlite3 would create or open.
    script = _temporary_script(absolute)
    connection = sqlite3.connect(absolute, timeout, check_same_thread=check_same_thread, factory=_Connection)
    if not _maths.has_functions(sqlite3.Cursor(connection)):
        _maths.add_functions(connection)
    connection.additions = _Additions(connection, absolute, script)
    return connection


def _temporary_script(path: Path) -> str:
    return call("ddl", path, temporary=True).checked().stdout


class _Additions:
    """The temporary tables and views that the package adds to one connection."""

    def __init__(self, connection: sqlite3.Connection, path: Path, script: str) -> None:
        self._path = path
        self._connection = connection
        self._created: set[tuple[str, str]] = set()
        self._install(script)

    def run(self, statement: Callable[[], Result]) -> Result:
        """Runs a statement, with an empty view for each entity that it names and that has no table."""
        self.refresh()
        while True:
            try:
                return statement()
            except sqlite3.OperationalError as error:
                name = str(error).removeprefix("no such table: ").lower()
                if name not in self._empty_views:
                    raise
                self._rows(self._empty_views[name])
                self._created.add(("view", name))

    def refresh(self) -> None:
        """After an import has added tables, what stood in for them would hide their rows."""
        # Within a transaction no other program can change the file, and the command could wait for ours.
        if not self._connection.in_transaction and self._version != self._schema_version():
            self._install(_temporary_script(self._path))

    def _install(self, script: str) -> None:
        for kind, name in self._created:
            self._rows(f'DROP {kind} IF EXISTS temp."{name}"')
        up_to_date, _, empty_views = script.rpartition(_EMPTY_VIEWS)
        others = self._temporary_objects()
        sqlite3.Cursor(self._connection).executescript(up_to_date)
        self._created = self._temporary_objects() - others
        # A large schema has thousands, which would take seconds to create, so each waits until it is named.
        self._empty_views = {view[1]: view[0] for view in re.finditer(r'^[^"]*"([^"]+)".*', empty_views, re.MULTILINE)}
        self._version = self._schema_version()

    def _temporary_objects(self) -> set[tuple[str, str]]:
        return set(self._rows("SELECT type, name FROM sqlite_temp_schema WHERE type IN ('table', 'view')"))

    def _schema_version(self) -> int:
        return int(self._rows("PRAGMA main.schema_version")[0][0])

    def _rows(self, sql: str) -> list[Any]:
        # A cursor made this way has no row factory, and does not lead back here.
        return sqlite3.Cursor(self._connection).execute(sql).fetchall()


class _Cursor(sqlite3.Cursor):
    connection: "_Connection"

    def execute(self, sql: str, parameters: Any = (), /) -> "_Cursor":
        execute = super().execute
        return self.connection.additions.run(lambda: execute(sql, parameters))

    def executemany(self, sql: str, parameters: Iterable[Any], /) -> "_Cursor":
        executemany = super().executemany
        return self.connection.additions.run(lambda: executemany(sql, parameters))

    def executescript(self, script: str, /) -> sqlite3.Cursor:
        # Half a script cannot be run again, so it gets no empty views.
        self.connection.additions.refresh()
        return super().executescript(script)


class _Connection(sqlite3.Connection):
    additions: _Additions

    def cursor(self, factory: Any = None) -> Any:
        return super().cursor(factory or _Cursor)

    # The shortcuts of sqlite3 do not go through `cursor`.
    def execute(self, sql: str, parameters: Any = (), /) -> sqlite3.Cursor:
        return super().cursor(_Cursor).execute(sql, parameters)

    def executemany(self, sql: str, parameters: Iterable[Any], /) -> sqlite3.Cursor:
        return super().cursor(_Cursor).executemany(sql, parameters)

    def executescript(self, script: str, /) -> sqlite3.Cursor:
        return super().cursor(_Cursor).executescript(script)
