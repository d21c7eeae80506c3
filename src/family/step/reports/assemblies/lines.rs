//! The lines of each tree, as ids. The bill of materials and the occurrences share one walk.
//!
//! The walk looks up each assembly's usages when it comes to it, so that a tree that no filter wants
//! costs nothing. A subassembly is therefore read once for each line that it has.
//!
//! The pieces are common table expressions that read `root` and `tree` from where they are used.
//! Nested in place, they would overflow the parser of SQLite 3.40, which then opens no table at all.

use super::USAGE;
use super::limit::{self, RowPer};
use crate::family::step::reports::template::fill;
use crate::family::step::reports::{products, references, shapes, units};
use crate::reports::{Query, View};

/// A line for each component of each assembly, with the `unit` of its quantity.
pub(super) static BOM_LINE: View = View {
    name: "_bom_line",
    query: Query::Generated(|_| {
        let usages =
            "usages AS (SELECT _id, child, quantity, unit FROM _usage WHERE parent = tree.node)";
        // Two stubs of one name for one part make one line. The third column is that name.
        let line = "coalesce(stub.target, child), 3, used.unit";
        let parts = [
            ("usages", usages),
            ("line", line),
            ("detail", "unit"),
            ("detail_of_root", "NULL"),
        ];
        trees(&parts, RowPer::Component)
    }),
    uses: &[
        &products::DEFINITION,
        &products::DEFINITION_ROLE,
        &references::STUB,
        &USAGE,
    ],
    inputs: &[
        ("next_assembly_usage_occurrence", &[]),
        ("product_definition", &[]),
        ("product_definition_occurrence", &["definition"]),
        (
            "product_definition_relationship",
            &["relating_product_definition", "related_product_definition"],
        ),
    ],
};

/// A line for each usage, with its `frame`.
pub(super) static OCCURRENCE_LINE: View = View {
    name: "_occurrence_line",
    query: Query::Generated(|_| {
        let parts = [
            ("usages", include_str!("placed_usages.sql")),
            ("placement", include_str!("placement.sql")),
            ("source", include_str!("placement_source.sql")),
            ("line", "used._id"),
            ("detail", "frame"),
            ("detail_of_root", "'[0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1]'"),
        ];
        trees(&parts, RowPer::Usage)
    }),
    uses: &[
        &products::DEFINITION,
        &products::DEFINITION_ROLE,
        &references::STUB,
        &shapes::structure::SHAPE_OWNER,
        &units::MILLIMETRES,
        &USAGE,
    ],
    inputs: &[
        ("axis2_placement_2d", &["ref_direction"]),
        ("axis2_placement_3d", &["axis", "ref_direction"]),
        ("cartesian_point", &["coordinates"]),
        (
            "cartesian_transformation_operator",
            &["axis1", "axis2", "local_origin", "scale"],
        ),
        ("cartesian_transformation_operator_3d", &["axis3"]),
        (
            "context_dependent_shape_representation",
            &["representation_relation", "represented_product_relation"],
        ),
        ("direction", &["direction_ratios"]),
        (
            "item_defined_transformation",
            &["transform_item_1", "transform_item_2"],
        ),
        ("mapped_item", &["mapping_source", "mapping_target"]),
        ("next_assembly_usage_occurrence", &[]),
        ("placement", &["location"]),
        ("product_definition", &[]),
        ("product_definition_occurrence", &["definition"]),
        (
            "product_definition_relationship",
            &["relating_product_definition", "related_product_definition"],
        ),
        ("property_definition", &["definition"]),
        (
            "property_definition_representation",
            &["definition", "used_representation"],
        ),
        ("representation__items", &["target"]),
        (
            "representation_map",
            &["mapping_origin", "mapped_representation"],
        ),
        ("representation_relationship", &["rep_1", "rep_2"]),
        (
            "representation_relationship_with_transformation__transformation_operator",
            &["target"],
        ),
    ],
};

/// `parts` give the `usages` of `tree.node`, what those of one `line` have in common, the name of the
/// `detail` that comes with each, and the `detail_of_root`.
fn trees(parts: &[(&str, &str)], row: RowPer) -> String {
    let shared = [
        ("is_root", include_str!("is_root.sql")),
        ("walk", include_str!("walk.sql")),
    ];
    let query = fill(include_str!("trees.sql"), &[&shared, parts].concat());
    limit::guard(&query, row)
}
