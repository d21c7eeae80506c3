//! The bill of materials.

use crate::reports::{Query, View};

/// SQLite compiles a view or a common table expression anew for each mention, and recent releases
/// refuse a statement that comes to 1,000 tables. So the costly `edge` is mentioned only twice.
pub(super) static BOM: View = View {
    name: "report_bom",
    query: Query::Text(include_str!("bom.sql")),
    uses: &[
        &DEFINITION,
        &super::stubs::STUB,
        &super::units::UNIT,
        &USAGE,
    ],
    inputs: &[
        ("application_context_element", &["name"]),
        ("make_from_usage_option", &[]),
        (
            "measure_with_unit",
            &["value_component", "value_component__type", "unit_component"],
        ),
        ("product", &["id", "name"]),
        ("product_definition", &["formation", "frame_of_reference"]),
        ("product_definition_formation", &["id", "of_product"]),
        (
            "product_definition_reference",
            &["product_id", "product_definition_formation_id"],
        ),
        (
            "product_definition_relationship",
            &["related_product_definition"],
        ),
        ("quantified_assembly_component_usage", &["quantity"]),
    ],
};

/// Each use of a component in the assembly directly above it.
pub(super) static USAGE: View = View {
    name: "_usage",
    query: Query::Text(include_str!("usage.sql")),
    uses: &[],
    inputs: &[
        ("assembly_component_usage", &[]),
        ("multi_level_reference_designator", &[]),
        ("product_definition_occurrence", &["definition", "quantity"]),
        (
            "product_definition_relationship",
            &["relating_product_definition", "related_product_definition"],
        ),
        ("promissory_usage_occurrence", &[]),
        ("specified_higher_usage_occurrence", &[]),
    ],
};

/// What a product definition, or a reference to one, is called. Look it up by _id.
pub(super) static DEFINITION: View = View {
    name: "_definition",
    query: Query::Text(include_str!("definition.sql")),
    uses: &[],
    inputs: &[
        ("product", &["id", "name"]),
        ("product_definition", &["formation"]),
        ("product_definition_formation", &["id", "of_product"]),
        (
            "product_definition_reference",
            &["product_id", "product_definition_formation_id"],
        ),
    ],
};
