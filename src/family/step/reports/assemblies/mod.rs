//! The structure of assemblies: bills of materials, and where each component stands.
//!
//! SQLite compiles a view or a common table expression anew for each mention, and recent releases
//! refuse a statement that comes to 1,000 tables. So each tree mentions the costly `stub` only twice.

pub(super) mod limit;
mod lines;

use self::lines::{BOM_LINE, OCCURRENCE_LINE};
use crate::family::step::reports::{products, units};
use crate::reports::{Query, View};

pub(super) static BOM: View = View {
    name: "report_bom",
    query: Query::Text(include_str!("bom.sql")),
    uses: &[&BOM_LINE, &products::DEFINITION, &units::UNIT],
    inputs: &[
        ("product", &["id", "name"]),
        ("product_definition", &["formation"]),
        ("product_definition_formation", &["id", "of_product"]),
        (
            "product_definition_reference",
            &["product_definition_formation_id"],
        ),
    ],
};

pub(super) static BOM_LINKS: View = View {
    name: "report_bom_links",
    query: Query::Text(include_str!("bom_links.sql")),
    uses: &[&products::DEFINITION, &units::UNIT, &USAGE],
    inputs: &[],
};

pub(super) static BOM_FLAT: View = View {
    name: "report_bom_flat",
    query: Query::Text(include_str!("bom_flat.sql")),
    uses: &[&BOM_LINE, &products::DEFINITION, &units::UNIT, &USAGE],
    inputs: &[],
};

pub(super) static OCCURRENCES: View = View {
    name: "report_occurrences",
    query: Query::Text(include_str!("occurrences.sql")),
    uses: &[&OCCURRENCE_LINE, &products::DEFINITION, &USAGE],
    inputs: &[("product_definition_relationship", &["id"])],
};

/// Each use of a component in the assembly directly above it.
static USAGE: View = View {
    name: "_usage",
    query: Query::Text(include_str!("usage.sql")),
    uses: &[],
    inputs: &[
        ("assembly_component_usage", &[]),
        (
            "measure_with_unit",
            &["value_component", "value_component__type", "unit_component"],
        ),
        ("multi_level_reference_designator", &[]),
        ("product_definition_occurrence", &["definition", "quantity"]),
        (
            "product_definition_relationship",
            &["relating_product_definition", "related_product_definition"],
        ),
        ("promissory_usage_occurrence", &[]),
        ("quantified_assembly_component_usage", &["quantity"]),
        ("specified_higher_usage_occurrence", &[]),
    ],
};
