//! The reports on IFC files. A new one is a query, its `View`, and an entry in [`REPORTS`].

mod element_properties;
mod elements;
mod predefined;
mod units;

use crate::reports::Definition;

const OBJECTS: &[&str] = &["ifc_object_definition"];

pub(crate) static REPORTS: &[Definition] = &[
    Definition {
        view: &elements::ELEMENTS,
        description: "Elements and spaces, with their type and storey",
        needs_any: OBJECTS,
    },
    Definition {
        view: &element_properties::ELEMENT_PROPERTIES,
        description: "Properties and quantities, with those inherited from a type",
        needs_any: OBJECTS,
    },
];
