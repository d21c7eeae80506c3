"""The commands as functions. Each keyword is the flag of that name; see `stepdb help COMMAND`."""

import dataclasses
import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from ._process import StrPath, call

Folders = StrPath | Iterable[StrPath]
Value = str | int | float | None


@dataclass(frozen=True)
class Problem:
    """A place where the data breaks its schema."""

    file: str | None
    line: int | None
    step_id: int | None
    kind: str
    rule: str | None
    message: str


@dataclass(frozen=True)
class Change:
    """One difference between two revisions."""

    change: Literal["added", "removed", "changed"]
    key: str | None
    entity: str | None
    name: str | None
    aspect: str | None
    field: str | None
    old: Value
    new: Value


Record = TypeVar("Record", Problem, Change)


def _records(kind: type[Record], objects: list[dict[str, Any]]) -> list[Record]:
    names = [field.name for field in dataclasses.fields(kind)]
    return [kind(*(item[name] for name in names)) for item in objects]


def import_files(
    database: StrPath,
    *paths: StrPath,
    schema: StrPath | None = None,
    include: Folders = (),
    fetch: bool = False,
    replace: bool = False,
    strict: bool = False,
    encoding: str | None = None,
    short_names: StrPath | None = None,
) -> str:
    """Loads files and folders into a database, which it creates if need be, and returns the summary.

    If some files cannot be read, the others still go in, and the `Error` names those that did not.
    """
    outcome = call(
        "import",
        database,
        *paths,
        schema=schema,
        include=include,
        fetch=fetch,
        replace=replace,
        strict=strict,
        encoding=encoding,
        short_names=short_names,
    )
    return outcome.checked().stderr.strip()


def check(
    database: StrPath, *, rules: bool = False, schema: StrPath | None = None, include: Folders = (), save: bool = False
) -> list[Problem]:
    """Returns the problems of a database or a Part 21 file. Finding some is not an error."""
    outcome = call("check", database, format="json", rules=rules, schema=schema, include=include, save=save)
    try:
        problems = json.loads(outcome.stdout)["problems"]
    except json.JSONDecodeError:
        raise outcome.error() from None
    # Status 1 means either problems or a failure, and only a failure has a message that says so.
    if outcome.status == 1 and not any(line.startswith("error: ") for line in outcome.stderr.splitlines()):
        outcome = dataclasses.replace(outcome, status=0)
    outcome.checked()
    return _records(Problem, problems)


def compare(
    old: StrPath,
    new: StrPath,
    *,
    schema: StrPath | None = None,
    new_schema: StrPath | None = None,
    include: Folders = (),
    old_file: str | None = None,
    new_file: str | None = None,
    tolerance: float | None = None,
    relative_tolerance: float | None = None,
) -> list[Change]:
    """Returns what changed between two revisions, each a Part 21 file or a database."""
    outcome = call(
        "compare",
        old,
        new,
        format="json",
        schema=schema,
        new_schema=new_schema,
        include=include,
        old_file=old_file,
        new_file=new_file,
        tolerance=tolerance,
        relative_tolerance=relative_tolerance,
    )
    return _records(Change, json.loads(outcome.checked().stdout))


def migrate(
    database: StrPath,
    to: StrPath,
    *,
    include: Folders = (),
    renames: StrPath | None = None,
    conform: bool = False,
    dry_run: bool = False,
) -> str:
    """Moves a database to another schema, and returns the account of what changed, or would."""
    outcome = call("migrate", database, to=to, include=include, renames=renames, conform=conform, dry_run=dry_run)
    return (outcome.checked().stdout + outcome.stderr).strip()


def export(
    database: StrPath,
    output: StrPath,
    *,
    format: Literal["p21", "parquet", "xlsx", "postgres"] | None = None,
    file: str | None = None,
    select: str | None = None,
    shard: str | None = None,
    pg_schema: str | None = None,
) -> str:
    """Writes a Part 21 file, a Parquet folder, a workbook or a script for psql, and returns the summary."""
    outcome = call(
        "export", database, output=output, format=format, file=file, select=select, shard=shard, pg_schema=pg_schema
    )
    return outcome.checked().stderr.strip()
