"""Time one peer on one file, leaving out Python's start-up and the peer's imports.

usage: peers.py NAME FILE OUTPUT     prints [seconds, peak MB], or null if it is not installed
"""
import json
import resource
import sys
import time


def ifc2sql(file, output):
    import ifcopenshell
    from ifcpatch.recipes.Ifc2Sql import Patcher

    off = dict.fromkeys(["full_schema", "should_get_geometry", "should_get_psets", "should_get_inverses"], False)
    return lambda: Patcher(ifcopenshell.open(file), None, database=output, **off).patch()


def ifcopenshell_open(file, _):
    import ifcopenshell

    return lambda: ifcopenshell.open(file)


def open_cascade(file, _):
    from OCP.IFSelect import IFSelect_RetDone
    from OCP.STEPControl import STEPControl_Reader

    reader = STEPControl_Reader()

    def read():
        if reader.ReadFile(file) != IFSelect_RetDone:
            sys.exit(f"cannot read {file}")

    return read


PEERS = {"Ifc2Sql": ifc2sql, "ifcopenshell.open": ifcopenshell_open, "Open CASCADE": open_cascade}


def peak_megabytes():
    # ru_maxrss starts from the memory of the process that launched this one, and VmHWM does not.
    try:
        with open("/proc/self/status") as status:
            return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) * 1024 / 1e6
    except OSError:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def measure(name, file, output):
    try:
        work = PEERS[name](file, output)
    except ImportError:
        return None
    started = time.perf_counter()
    result = work()
    seconds = time.perf_counter() - started
    del result
    return [seconds, peak_megabytes()]


if __name__ == "__main__":
    print(json.dumps(measure(*sys.argv[1:])))
