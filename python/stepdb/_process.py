"""Runs the bundled command, and turns its messages into exceptions and warnings."""

import functools
import importlib.metadata
import os
import re
import subprocess
import sys
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

StrPath = str | os.PathLike[str]


class Error(Exception):
    """The command failed. The text is its message."""

    def __init__(self, message: str, status: int = 1) -> None:
        super().__init__(message)
        self.status = status
        """The exit status: 1 for a failure, 2 for wrong usage."""


class StepdbWarning(UserWarning):
    """The command did its work, but has something to say about it."""


@dataclass(frozen=True)
class Outcome:
    """What a run of the command left."""

    status: int
    stdout: str
    stderr: str

    def error(self) -> Error:
        message = self.stderr.strip().removeprefix("error: ")
        return Error(message or f"stepdb ended with status {self.status}", self.status)

    def checked(self) -> "Outcome":
        """Raises the failure, or passes any warnings on to the code that called the package."""
        if self.status != 0:
            raise self.error()
        # A message goes on in indented lines.
        for message in re.findall(r"^warning: (.*(?:\n .*)*)", self.stderr, re.MULTILINE):
            warnings.warn(message, StepdbWarning, stacklevel=3)
        return self


@functools.cache
def executable() -> Path:
    """The command that was installed with this package, never another one on the PATH."""
    name = "stepdb.exe" if sys.platform == "win32" else "stepdb"
    try:
        installed = importlib.metadata.files("stepdb") or []
    except importlib.metadata.PackageNotFoundError:
        installed = []
    # `pip install --target` puts it beside the package, and records another place.
    places = [Path(__file__).parent.parent / "bin" / name]
    places += [Path(file.locate()) for file in installed if file.name == name]
    for place in places:
        if place.is_file():
            return place.resolve()
    raise Error("the stepdb command is missing; install the package again")


def start(arguments: Sequence[StrPath]) -> Outcome:
    """Runs the command to its end, whatever its status."""
    process = subprocess.run([executable(), *arguments], stdin=subprocess.DEVNULL, capture_output=True, check=False)
    return Outcome(process.returncode, process.stdout.decode(errors="replace"), process.stderr.decode(errors="replace"))


def call(command: str, *paths: StrPath, **options: StrPath | Iterable[StrPath] | bool | float | None) -> Outcome:
    """Runs a subcommand. `dry_run=True` is `--dry-run`, and a list repeats its flag."""
    flags = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, bool):
            flags += [flag] if value else []
        elif isinstance(value, int | float):
            flags.append(f"{flag}={value}")
        elif isinstance(value, str | os.PathLike):
            flags.append(f"{flag}={os.fspath(value)}")
        elif value:
            flags += [f"{flag}={os.fspath(item)}" for item in value]
    # With `=` and `--`, no value or path can pass for a flag.
    return start([command, *flags, "--", *paths])


def run(*arguments: StrPath) -> str:
    """Runs any command, as `run("schema", "fetch", "ifc4")`, and returns its standard output."""
    return start(arguments).checked().stdout
