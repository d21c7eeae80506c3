"""Query STEP and IFC product data in SQL.

`import_files` makes a SQLite database, and `connect` opens it. The functions run the `stepdb`
command that comes with the package. Linking the library instead would put two copies of SQLite
in one process, where each can drop the other's file locks.
"""

from ._commands import Change, Problem, check, compare, export, import_files, migrate
from ._connection import connect
from ._process import Error, StepdbWarning, run

__all__ = [
    "Change",
    "Error",
    "Problem",
    "StepdbWarning",
    "check",
    "compare",
    "connect",
    "export",
    "import_files",
    "migrate",
    "run",
]
