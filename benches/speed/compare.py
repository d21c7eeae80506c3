"""Time ifcdiff on two files, leaving out Python's start-up and its imports.

usage: compare.py OLD NEW     prints the seconds, or null if it is not installed
"""

import contextlib
import importlib
import io
import json
import sys
import time


def measure(old: str, new: str) -> float | None:
    try:
        ifcopenshell = importlib.import_module("ifcopenshell")
        ifcdiff = importlib.import_module("ifcdiff")
    except ImportError:
        return None
    started = time.perf_counter()
    with contextlib.redirect_stdout(io.StringIO()):
        models = ifcopenshell.open(old), ifcopenshell.open(new)
        ifcdiff.IfcDiff(*models, relationships=["attributes", "property", "geometry"]).diff()
    return time.perf_counter() - started


if __name__ == "__main__":
    print(json.dumps(measure(sys.argv[1], sys.argv[2])))
