//! The reports on STEP files. A new one is a query, its `View`, and an entry in [`REPORTS`].

mod analyses;
mod bom;
mod dimensions;
mod external_references;
mod lookups;
mod parts;
mod properties;
mod stubs;
mod tolerances;
mod units;

use crate::reports::Definition;

const PRODUCTS: &[&str] = &["product_definition", "product_definition_formation"];
const PRODUCTS_OR_SOURCES: &[&str] = &[
    "product_definition",
    "product_definition_formation",
    "external_source",
    "external_source_identification",
];

pub(crate) static REPORTS: &[Definition] = &[
    Definition {
        view: &parts::PARTS,
        description: "Each version of each product, with its unit of length",
        needs_any: PRODUCTS,
    },
    Definition {
        view: &bom::BOM,
        description: "The bill of materials of each assembly, across files",
        needs_any: PRODUCTS,
    },
    Definition {
        view: &properties::PROPERTIES,
        description: "Materials, validation properties and user-defined attributes",
        needs_any: PRODUCTS,
    },
    Definition {
        view: &tolerances::TOLERANCES,
        description: "Geometric tolerances, with their datums",
        needs_any: PRODUCTS,
    },
    Definition {
        view: &dimensions::DIMENSIONS,
        description: "Dimensions, with their nominal values and bounds",
        needs_any: PRODUCTS,
    },
    Definition {
        view: &external_references::EXTERNAL_REFERENCES,
        description: "What each file refers to outside itself, and what is missing",
        needs_any: PRODUCTS_OR_SOURCES,
    },
    Definition {
        view: &analyses::ANALYSES,
        description: "Analyses, and the items that they are about",
        needs_any: PRODUCTS,
    },
];
