//! Colours and layers.

use crate::reports::{Query, View};

/// Each surface colour that is given to the item `_id` itself.
pub(super) static COLOUR: View = View {
    name: "_colour",
    query: Query::Text(include_str!("colour.sql")),
    uses: &[],
    inputs: &[
        ("assembly_component_usage", &[]),
        ("colour_rgb", &["red", "green", "blue"]),
        ("context_dependent_over_riding_styled_item", &[]),
        (
            "context_dependent_shape_representation",
            &["representation_relation"],
        ),
        ("fill_area_style__fill_styles", &["target"]),
        ("fill_area_style_colour", &["fill_colour"]),
        ("over_riding_styled_item", &["over_ridden_style"]),
        ("pre_defined_item", &["name"]),
        ("presentation_style_assignment__styles", &["target"]),
        ("presentation_style_by_context", &["style_context"]),
        ("property_definition", &["definition"]),
        (
            "property_definition_representation",
            &["definition", "used_representation"],
        ),
        ("styled_item__item", &["target"]),
        ("styled_item__styles", &["target"]),
        ("surface_side_style__styles", &["target"]),
        ("surface_style_fill_area", &["fill_area"]),
        ("surface_style_rendering", &["surface_colour"]),
        ("surface_style_usage", &["side", "style"]),
    ],
};

/// Each layer that holds the item `_id`, or a style of it.
pub(super) static LAYER: View = View {
    name: "_layer",
    query: Query::Text(include_str!("layer.sql")),
    uses: &[],
    inputs: &[
        ("presentation_layer_assignment", &["name"]),
        ("presentation_layer_assignment__assigned_items", &["target"]),
        ("styled_item__item", &["target"]),
    ],
};
