//! The reports on IFC files. A new one is a query, its `View`, and an entry in [`REPORTS`].
//!
//! Each report starts from one object and looks up the rest, so that a filter or a join on `_id`,
//! `global_id` or `file_id` costs only its own rows. Where that takes a query of its own, the query
//! returns JSON and `json_each` turns it into rows, because SQLite has no lateral join.
//!
//! A report's outer FROM has no CROSS JOIN. Recent releases of SQLite would also keep whatever a
//! user joins to the report from being read first.

mod associations;
mod elements;
mod lookups;
mod placements;
mod predefined;
mod properties;
mod units;
mod values;

use crate::reports::Definition;

const OBJECTS: &[&str] = &["ifc_object_definition"];

pub(crate) static REPORTS: &[Definition] = &[
    Definition {
        view: &elements::ELEMENTS,
        description: "Elements and spaces, with their type, storey and space",
        needs_any: OBJECTS,
    },
    Definition {
        view: &properties::PROPERTIES,
        description: "Properties and quantities, with those inherited from a type",
        needs_any: OBJECTS,
    },
    Definition {
        view: &associations::MATERIALS,
        description: "Each element's materials, layer by layer",
        needs_any: OBJECTS,
    },
    Definition {
        view: &associations::CLASSIFICATIONS,
        description: "Each element's classification codes",
        needs_any: OBJECTS,
    },
    Definition {
        view: &associations::GROUPS,
        description: "The systems, zones and other groups that each element is in",
        needs_any: OBJECTS,
    },
    Definition {
        view: &placements::PLACEMENTS,
        description: "Each element's origin and axes in world coordinates",
        needs_any: OBJECTS,
    },
];

/// The query with each `{name}` replaced by its SQL.
fn filled(query: &str, fragments: &[(&str, String)]) -> String {
    let fill =
        |query: String, (name, sql): &(&str, String)| query.replace(&format!("{{{name}}}"), sql);
    fragments.iter().fold(query.to_owned(), fill)
}
