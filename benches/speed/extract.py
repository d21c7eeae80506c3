"""Time ifcpatch's ExtractElements on one storey, leaving out Python's start-up and imports.

usage: extract.py FILE STOREY OUTPUT     prints seconds, or nan if ifcpatch is not installed
"""

import math
import sys
import time


def measure(file: str, storey: str, output: str) -> float:
    try:
        import ifcopenshell
        from ifcpatch.recipes.ExtractElements import Patcher
    except ImportError:
        return math.nan
    started = time.perf_counter()
    patcher = Patcher(ifcopenshell.open(file), None, f'IfcProduct, location="{storey}"')
    patcher.patch()
    patcher.file.write(output)
    return time.perf_counter() - started


if __name__ == "__main__":
    print(measure(*sys.argv[1:]))
