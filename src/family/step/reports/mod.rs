//! The reports on STEP files. A new one is a query, its `View`, and an entry in [`REPORTS`].
//!
//! Two habits keep the queries quick, whatever a user joins them to:
//!
//! - A report is a SELECT DISTINCT. SQLite then works it out once for a join and indexes the
//!   result, and still moves a filter on `file_id` or `_id` inside. Sums are taken by windows,
//!   since SQLite 3.40 expects too few rows of a GROUP BY to index them.
//! - `json_each((SELECT ...))` serves as a lateral join: the subquery runs once for each row to
//!   its left, and may yield several rows or several values.

mod annotations;
mod assemblies;
mod products;
mod references;
mod shapes;
mod template;
mod units;

pub(crate) use assemblies::limit::too_large;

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
        view: &products::PARTS,
        description: "Each version of each product, with its unit of length",
        needs_any: PRODUCTS,
    },
    Definition {
        view: &assemblies::BOM,
        description: "The bill of materials of each assembly, across files",
        needs_any: PRODUCTS,
    },
    Definition {
        view: &assemblies::BOM_FLAT,
        description: "The parts list of each assembly, with total quantities",
        needs_any: PRODUCTS,
    },
    Definition {
        view: &assemblies::BOM_LINKS,
        description: "The components directly in each assembly, never expanded",
        needs_any: PRODUCTS,
    },
    Definition {
        view: &assemblies::OCCURRENCES,
        description: "Each placed component, with its position in the whole assembly",
        needs_any: PRODUCTS,
    },
    Definition {
        view: &shapes::SHAPES,
        description: "Each part's solids, faces, colours, material, volume and mass",
        needs_any: PRODUCTS,
    },
    Definition {
        view: &shapes::FACES,
        description: "Each face, with its kind of surface, radius, colour and layer",
        needs_any: PRODUCTS,
    },
    Definition {
        view: &products::properties::PROPERTIES,
        description: "Materials, validation properties and user-defined attributes",
        needs_any: PRODUCTS,
    },
    Definition {
        view: &annotations::TOLERANCES,
        description: "Geometric tolerances, with their datums",
        needs_any: PRODUCTS,
    },
    Definition {
        view: &annotations::DIMENSIONS,
        description: "Dimensions, with their nominal values and bounds",
        needs_any: PRODUCTS,
    },
    Definition {
        view: &annotations::ANNOTATED_FACES,
        description: "The faces that each tolerance, dimension and datum applies to",
        needs_any: PRODUCTS,
    },
    Definition {
        view: &references::EXTERNAL_REFERENCES,
        description: "What each file refers to outside itself, and what is missing",
        needs_any: PRODUCTS_OR_SOURCES,
    },
    Definition {
        view: &products::ANALYSES,
        description: "Analyses, and the items that they are about",
        needs_any: PRODUCTS,
    },
];
