//! Helper views that several reports look up by `_id`.

use crate::reports::{Query, View};

/// The product that a tolerance, dimension, feature, shape, usage, definition or version belongs to.
/// Each join climbs one step, if it applies. Look it up by _id.
pub(super) static OWNER: View = View {
    name: "_owner",
    query: Query::Text(include_str!("owner.sql")),
    uses: &[],
    inputs: &[
        ("dimensional_size", &["applies_to"]),
        ("geometric_tolerance", &["toleranced_shape_aspect"]),
        ("product", &["id"]),
        ("product_definition", &["formation"]),
        ("product_definition_formation", &["id", "of_product"]),
        ("product_definition_occurrence", &["definition"]),
        (
            "product_definition_relationship",
            &["related_product_definition"],
        ),
        ("property_definition", &["definition"]),
        ("shape_aspect", &["of_shape"]),
        ("shape_aspect_relationship", &["relating_shape_aspect"]),
    ],
};
