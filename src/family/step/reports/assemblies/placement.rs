//! Where a usage puts its component.

use crate::family::step::reports::{shapes, units};
use crate::reports::{Query, View};

/// The component's origin in millimetres, and its three axes, in its parent's frame.
/// `xy` is the y coordinate of the x axis.
pub(super) static PLACEMENT: View = View {
    name: "_placement",
    query: Query::Text(include_str!("placement.sql")),
    uses: &[&units::MILLIMETRES, &PLACEMENT_SOURCE],
    inputs: &[
        ("axis2_placement_2d", &["ref_direction"]),
        ("axis2_placement_3d", &["axis", "ref_direction"]),
        ("cartesian_point", &["coordinates"]),
        (
            "cartesian_transformation_operator",
            &["axis1", "axis2", "local_origin", "scale"],
        ),
        ("cartesian_transformation_operator_3d", &["axis3"]),
        ("direction", &["direction_ratios"]),
        ("placement", &["location"]),
    ],
};

/// The two frames that place a usage, each with the representation that gives its unit.
static PLACEMENT_SOURCE: View = View {
    name: "_placement_source",
    query: Query::Text(include_str!("placement_source.sql")),
    uses: &[&shapes::structure::SHAPE_OWNER, &super::USAGE],
    inputs: &[
        (
            "context_dependent_shape_representation",
            &["representation_relation", "represented_product_relation"],
        ),
        (
            "item_defined_transformation",
            &["transform_item_1", "transform_item_2"],
        ),
        ("mapped_item", &["mapping_source", "mapping_target"]),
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
