"""Time ifcfast from an IFC file to its properties, quantities, materials and classifications.

Python's start-up and the imports are left out, and ifcfast's cache is off.

usage: files.py FILE     prints [seconds, rows], or null if it is not installed
"""

import importlib
import json
import sys
import time


def measure(file: str) -> tuple[float, int] | None:
    try:
        ifcfast = importlib.import_module("ifcfast")
        # ifcfast would import it only once the clock is running.
        importlib.import_module("pandas")
    except ImportError:
        return None
    started = time.perf_counter()
    model = ifcfast.open(file, use_cache=False, write_cache=False)
    tables = [model.psets, model.quantities, model.materials, model.classifications]
    return time.perf_counter() - started, sum(len(table) for table in tables)


if __name__ == "__main__":
    print(json.dumps(measure(sys.argv[1])))
