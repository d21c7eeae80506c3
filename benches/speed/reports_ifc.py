"""Ask IfcOpenShell what each IFC report says, and compare its answers with a database's.

usage: reports_ifc.py FILE        prints its seconds for each report as JSON, or null if it is not installed
       reports_ifc.py FILE DB     prints how many answers differ from those of DB, which holds only FILE
"""

import json
import math
import sqlite3
import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

try:
    import ifcopenshell
    from ifcopenshell.util import classification, element, placement, unit
except ImportError:
    print("null")
    sys.exit()

Row = tuple[Any, ...]


def name_of(instance: Any) -> Any:
    return getattr(instance, "Name", None)


def enclosing(product: Any, entity: str) -> Any:
    parent = element.get_parent(product)
    return parent if parent is None or parent.is_a(entity) else enclosing(parent, entity)


def elements(model: Any) -> Iterator[Row]:
    for it in model.by_type("IfcProduct"):
        kind = (element.get_predefined_type(it) or "").lower()
        places = [name_of(enclosing(it, entity)) for entity in ("IfcBuildingStorey", "IfcSpace")]
        yield it.id(), it.is_a(), name_of(element.get_type(it)), kind, getattr(it, "Tag", None), it.Description, *places


def objects(model: Any) -> list[Any]:
    return [it for it in model.by_type("IfcObjectDefinition") if not it.is_a("IfcTypeObject")]


def members(values: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The properties of a set, with those of a complex property as Outer.Inner."""
    for name, held in values.items():
        if name == "id":
            continue
        value = held.get("value", held) if isinstance(held, dict) else held
        if isinstance(value, dict) and "properties" in value:
            yield from members(value["properties"], f"{prefix}{name}.")
        else:
            yield prefix + name, value


def properties(model: Any) -> Iterator[Row]:
    for it in objects(model):
        for set_name, values in element.get_psets(it).items():
            for name, value in members(values):
                if isinstance(value, list | tuple) and len(value) == 1:
                    value = value[0]
                yield it.id(), set_name, name, value


def measures(model: Any) -> Iterator[Row]:
    """The single values whose unit IfcOpenShell can convert, which leaves out derived units."""
    for it in objects(model):
        for set_name, values in element.get_psets(it, verbose=True).items():
            for name, held in values.items():
                if not isinstance(held, dict) or type(held.get("value")) not in (int, float):
                    continue
                own = unit.get_property_unit(model.by_id(held["id"]), model)
                if own is not None and own.is_a("IfcNamedUnit"):
                    yield it.id(), set_name, name, in_si(held["value"], own)


def in_si(value: float, own: Any) -> float:
    while own.is_a("IfcConversionBasedUnit"):
        value *= own.ConversionFactor.ValueComponent.wrappedValue
        own = own.ConversionFactor.UnitComponent
    converted: float = unit.convert(value, own.Prefix, own.Name, "KILO" if own.Name == "GRAM" else None, own.Name)
    return converted + (273.15 if own.Name == "DEGREE_CELSIUS" else 0)


def materials(model: Any) -> Iterator[Row]:
    metres = unit.calculate_unit_scale(model)
    lists = ("MaterialLayers", "MaterialProfiles", "MaterialConstituents", "Materials")
    for it in objects(model):
        held = element.get_material(it, should_skip_usage=True)
        if held is None:
            continue
        inherited = element.get_material(it, should_inherit=False) is None
        for pos, part in enumerate(next((getattr(held, name) or () for name in lists if hasattr(held, name)), [held])):
            material, part_name = (part, None) if part.is_a("IfcMaterial") else (part.Material, name_of(part))
            thickness = part.LayerThickness * metres if part.is_a("IfcMaterialLayer") else None
            yield it.id(), pos, name_of(material), getattr(material, "Category", None), part_name, thickness, inherited


def classifications(model: Any) -> Iterator[Row]:
    for it in objects(model):
        for reference in classification.get_references(it):
            code, name = (reference[1], reference.Name) if reference.is_a("IfcExternalReference") else (None, None)
            yield it.id(), name_of(classification.get_classification(reference)), code, name


def groups(model: Any) -> Iterator[Row]:
    for it in model.by_type("IfcObjectDefinition"):
        for group in set(element.get_groups(it)):
            yield it.id(), group.id(), group.Name


def placements(model: Any) -> Iterator[Row]:
    metres = unit.calculate_unit_scale(model)
    for it in model.by_type("IfcProduct"):
        if it.ObjectPlacement is not None:
            matrix = placement.get_local_placement(it.ObjectPlacement)
            yield it.id(), *(matrix[:3, 3] * metres), *matrix[:3, 0], *matrix[:3, 2]


AXES = ", ".join(f"{axis} ->> {index}" for axis in ("x_axis", "z_axis") for index in range(3))

# For each report: the peer's rows, how many leading columns identify a row, and the same rows in SQL.
REPORTS: dict[str, tuple[Callable[[Any], Iterator[Row]], int, str]] = {
    "elements": (
        elements,
        1,
        """SELECT _id, ifc_class, type_name, lower(coalesce(predefined_type, '')), tag, description, storey, space
        FROM report_elements""",
    ),
    "element_properties": (properties, 3, "SELECT _id, property_set, property, value FROM report_element_properties"),
    "value_si": (
        measures,
        3,
        "SELECT _id, property_set, property, value_si FROM report_element_properties WHERE typeof(value_si) = 'real'",
    ),
    "element_materials": (
        materials,
        2,
        "SELECT _id, pos, material, category, part, thickness_m, inherited FROM report_element_materials",
    ),
    "element_classifications": (
        classifications,
        4,
        "SELECT _id, system, code, name FROM report_element_classifications",
    ),
    "element_groups": (groups, 2, "SELECT _id, group_id, group_name FROM report_element_groups"),
    "element_placements": (
        placements,
        1,
        f"SELECT _id, x_m, y_m, z_m, {AXES} FROM report_element_placements WHERE x_axis NOT NULL",
    ),
}


def is_same(ours: Any, theirs: Any) -> bool:
    if isinstance(theirs, list | tuple) and isinstance(ours, str) and ours.startswith("["):
        ours = json.loads(ours)
    if isinstance(theirs, list | tuple) and isinstance(ours, list | tuple):
        return len(ours) == len(theirs) and all(map(is_same, ours, theirs))
    if isinstance(ours, int | float) and isinstance(theirs, int | float):
        return math.isclose(ours, theirs, rel_tol=1e-9, abs_tol=1e-6)
    # stepdb stores the items of an enumeration in lower case.
    return bool(ours == theirs or isinstance(theirs, str) and ours == theirs.lower())


def compare(model: Any, database: str) -> None:
    connection = sqlite3.connect(database)
    for report, (ask, width, sql) in REPORTS.items():
        ours = {row[:width]: row[width:] for row in connection.execute(sql)}
        theirs = {row[:width]: row[width:] for row in ask(model)}
        unlike = [key for key in theirs if key not in ours or not is_same(ours[key], theirs[key])]
        only_ours = [key for key in ours if key not in theirs]
        print(f"{report}: {len(theirs)} answers, {len(unlike)} differ, {len(only_ours)} only in stepdb")
        for key in unlike[:3] + only_ours[:3]:
            print(f"  {key}: stepdb {ours.get(key)}, IfcOpenShell {theirs.get(key)}")


def seconds(model: Any, ask: Callable[[Any], Iterator[Row]]) -> float:
    started = time.perf_counter()
    list(ask(model))
    return time.perf_counter() - started


def main(file: str, database: str | None = None) -> None:
    model = ifcopenshell.open(file)
    if database:
        compare(model, database)
    else:
        print(
            json.dumps({report: seconds(model, ask) for report, (ask, _, _) in REPORTS.items() if report != "value_si"})
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
