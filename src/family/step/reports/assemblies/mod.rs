//! The structure of assemblies: bills of materials, and where each component stands.
//!
//! SQLite compiles a view or a common table expression anew for each mention, and recent releases
//! refuse a statement that comes to 1,000 tables. So each tree mentions the costly `_stub` only
//! twice, through `_root` and `_edge`.

pub(super) mod limit;
mod placement;

use self::limit::RowPer;
use crate::family::step::reports::{products, references, units};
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
    query: Query::Generated(|_| limit::guard(include_str!("occurrences.sql"), RowPer::Usage)),
    uses: &[
        &products::DEFINITION,
        &EDGE,
        &placement::PLACEMENT,
        &ROOT,
        &USAGE,
    ],
    inputs: &[
        ("next_assembly_usage_occurrence", &[]),
        (
            "product_definition_relationship",
            &[
                "id",
                "relating_product_definition",
                "related_product_definition",
            ],
        ),
    ],
};

/// The lines of the bill of materials, as ids. A filter on the root's file skips the other trees.
static BOM_LINE: View = View {
    name: "_bom_line",
    query: Query::Generated(|_| limit::guard(include_str!("bom_line.sql"), RowPer::Component)),
    uses: &[&EDGE, &ROOT],
    inputs: &[
        ("next_assembly_usage_occurrence", &[]),
        (
            "product_definition_relationship",
            &["relating_product_definition", "related_product_definition"],
        ),
    ],
};

/// The definitions that trees start from.
static ROOT: View = View {
    name: "_root",
    query: Query::Text(include_str!("root.sql")),
    uses: &[&products::DEFINITION_ROLE, &references::STUB, &USAGE],
    inputs: &[("product_definition", &[])],
};

/// The steps that a tree can take: from an assembly to a component (`usage`), from a stub to its
/// definition in another file (`stub`), and from `~_id` to each definition (`entry`), where it starts.
static EDGE: View = View {
    name: "_edge",
    query: Query::Text(include_str!("edge.sql")),
    uses: &[&products::DEFINITION, &references::STUB, &USAGE],
    inputs: &[("product_definition", &[])],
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
