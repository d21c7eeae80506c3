"""The peers of `migrate --conform`. Each command prints JSON, which is null if the peer is missing.

usage: migrate.py patch FILE SCHEMA OUTPUT   seconds that ifcpatch's Migrate takes on the open model
       migrate.py errors FILE                IfcOpenShell's errors, by kind and attribute
       migrate.py rules FILE                 the same, with WHERE and global rules
       migrate.py volume FILE                Open CASCADE's count of solids, and their volume
"""
import json
import sys
import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from importlib import import_module


def patch(file: str, schema: str, output: str) -> float:
    model, recipe = import_module("ifcopenshell").open(file), import_module("ifcpatch.recipes.Migrate")
    started = time.perf_counter()
    patcher = recipe.Patcher(model, None, schema=schema)
    patcher.patch()
    seconds = time.perf_counter() - started
    patcher.file_patched.write(output)
    return seconds


def errors(file: str, rules: bool) -> dict[str, int]:
    validate = import_module("ifcopenshell.validate")
    logger = validate.json_logger()
    validate.validate(file, logger, express_rules=rules)
    found = (entry for entry in logger.statements if entry["level"] == "error")
    return Counter(f"{entry.get('type')}: {entry.get('attribute') or entry['message']}"[:90] for entry in found)


def volume(file: str) -> tuple[int, float]:
    reader = import_module("OCP.STEPControl").STEPControl_Reader()
    reader.ReadFile(file)
    reader.TransferRoots()
    solids = import_module("OCP.TopExp").TopExp_Explorer(reader.OneShape(), import_module("OCP.TopAbs").TopAbs_SOLID)
    count, total = 0, 0.0
    while solids.More():
        properties = import_module("OCP.GProp").GProp_GProps()
        import_module("OCP.BRepGProp").BRepGProp.VolumeProperties_s(solids.Current(), properties)
        count, total = count + 1, total + properties.Mass()
        solids.Next()
    return count, total


COMMANDS: dict[str, Callable[..., object]] = {
    "patch": patch,
    "errors": partial(errors, rules=False),
    "rules": partial(errors, rules=True),
    "volume": volume,
}

if __name__ == "__main__":
    try:
        result = COMMANDS[sys.argv[1]](*sys.argv[2:])
    except ImportError:
        result = None
    print(json.dumps(result))
