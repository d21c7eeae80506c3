//! The units of an IFC project.

use std::sync::Arc;

use crate::family::compare::{Instances, Unit, Units};

pub(super) fn read(model: &dyn Instances) -> Units {
    let mut units = Units::default();
    for unit in [model.all("ifc_named_unit"), model.all("ifc_derived_unit")].concat() {
        units.define(model, unit);
    }
    let metre = Arc::new(Unit::assumed_length(1.0));
    units.default_system.insert("lengthunit".to_owned(), metre);
    // A file should have one project. Among several, the choice must not depend on their order.
    let projects = model
        .all("ifc_project")
        .into_iter()
        .map(|it| model.read(it));
    let project = projects.min_by_key(|it| it.get("global_id").text().map(str::to_owned));
    if let Some(assignment) = project.and_then(|it| it.get("units_in_context").node()) {
        for node in model.read(assignment).get("units").nodes() {
            if let Some(kind) = model.read(node).get("unit_type").text()
                && let Some(unit) = units.define(model, node)
            {
                units.default_system.insert(kind.to_owned(), unit);
            }
        }
    }
    units
}

/// The UnitType of the unit that a measure is in: `lengthunit` for `ifc_length_measure`.
pub(super) fn kind(measure: &str) -> String {
    let quantity = measure.trim_start_matches("ifc_").strip_suffix("_measure");
    match quantity.unwrap_or_default() {
        "thermal_conductivity" => "thermalconductanceunit".to_owned(),
        "sectional_area_integral" => "sectionareaintegralunit".to_owned(),
        quantity => quantity.replace('_', "") + "unit",
    }
}
