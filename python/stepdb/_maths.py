"""SQLite's maths functions, for a Python whose SQLite was built without them."""

import functools
import math
import sqlite3
from collections.abc import Callable

Value = int | float | str | bytes | None


def _log_to_base(base: float, x: float) -> float:
    return math.log(x) / math.log(base) if base > 1 else math.nan


def _rounding(function: Callable[[float], int]) -> Callable[[float], float]:
    """An integer stays an integer, and a real a real."""
    return lambda x: x if isinstance(x, int) or math.isinf(x) else float(function(x))


def _power(base: float, exponent: float) -> float:
    is_negative = base < 0 and exponent % 2 == 1
    try:
        return math.inf if base == 0 and exponent < 0 else math.pow(base, exponent)
    except OverflowError:
        return -math.inf if is_negative else math.inf


def _sinh(x: float) -> float:
    try:
        return math.sinh(x)
    except OverflowError:
        return math.copysign(math.inf, x)


def _atanh(x: float) -> float:
    return math.copysign(math.inf, x) if abs(x) == 1 else math.atanh(x)


_AS_IN_PYTHON = [
    *(math.acos, math.acosh, math.asin, math.asinh, math.atan, math.cos, math.cosh),
    *(math.degrees, math.exp, math.radians, math.sin, math.sqrt, math.tan, math.tanh),
]

# Each function by its name and its number of arguments.
FUNCTIONS: dict[tuple[str, int], Callable[..., float]] = {
    **{(function.__name__, 1): function for function in _AS_IN_PYTHON},
    ("atan2", 2): math.atan2,
    ("atanh", 1): _atanh,
    ("ceil", 1): _rounding(math.ceil),
    ("ceiling", 1): _rounding(math.ceil),
    ("floor", 1): _rounding(math.floor),
    ("ln", 1): math.log,
    ("log", 1): math.log10,
    ("log", 2): _log_to_base,
    ("log10", 1): math.log10,
    ("log2", 1): math.log2,
    ("mod", 2): math.fmod,
    ("pi", 0): lambda: math.pi,
    ("pow", 2): _power,
    ("power", 2): _power,
    ("sinh", 1): _sinh,
    ("trunc", 1): _rounding(math.trunc),
}


def _number(value: Value) -> float:
    """Like SQLite, it takes text that spells a number."""
    if isinstance(value, int | float):
        return value
    if not isinstance(value, str) or not set(value.strip()) <= set("0123456789+-.eE"):
        raise ValueError
    return int(value) if value.strip().lstrip("+-").isdigit() else float(value)


def _apply(function: Callable[..., float], *arguments: Value) -> float | None:
    """What is no number, or is outside the function's domain, gives NULL. SQLite reads NaN as NULL too."""
    try:
        return function(*map(_number, arguments))
    except ValueError:
        return None
    except OverflowError:
        return math.inf


def add_functions(connection: sqlite3.Connection) -> None:
    for (name, arity), function in FUNCTIONS.items():
        connection.create_function(name, arity, functools.partial(_apply, function), deterministic=True)


def has_functions(cursor: sqlite3.Cursor) -> bool:
    try:
        cursor.execute("SELECT sqrt(1)").fetchall()
    except sqlite3.OperationalError:
        return False
    return True
