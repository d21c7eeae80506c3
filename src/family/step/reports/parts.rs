//! Products and their versions.

use crate::reports::{Query, View};

pub(super) static PARTS: View = View {
    name: "report_parts",
    query: Query::Text(include_str!("parts.sql")),
    uses: &[&super::units::CONTEXT_UNIT, &super::units::NAMED_UNIT],
    inputs: &[
        ("product", &["id", "name", "description"]),
        ("product_category", &["name"]),
        ("product_definition", &["formation"]),
        ("product_definition_formation", &["id", "of_product"]),
        ("product_related_product_category__products", &["target"]),
        (
            "property_definition",
            &["name", "description", "definition"],
        ),
        (
            "property_definition_representation",
            &["definition", "used_representation"],
        ),
        ("representation", &["name", "context_of_items"]),
        ("shape_representation", &[]),
    ],
};
