"""Prints the seconds that IfcOpenShell takes to open an IFC file and validate it with its rules."""

import sys
import time

import ifcopenshell
import ifcopenshell.validate

started = time.perf_counter()
model = ifcopenshell.open(sys.argv[1])
ifcopenshell.validate.validate(model, ifcopenshell.validate.json_logger(), express_rules=True)
print(time.perf_counter() - started)
