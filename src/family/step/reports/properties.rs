//! Properties of products.

use crate::reports::{Query, View};

pub(super) static PROPERTIES: View = View {
    name: "report_properties",
    query: Query::Text(include_str!("properties.sql")),
    uses: &[
        &super::units::CONTEXT_UNIT,
        &crate::reports::ENTITY_OF,
        &super::lookups::OWNER,
        &super::units::UNIT,
    ],
    inputs: &[
        ("boolean_literal", &["the_value"]),
        ("cartesian_point", &["coordinates"]),
        ("compound_representation_item__item_element", &["target"]),
        ("descriptive_representation_item", &["description"]),
        ("direction", &["direction_ratios"]),
        ("general_property", &["name"]),
        (
            "general_property_association",
            &["base_definition", "derived_definition"],
        ),
        ("literal_number", &["the_value"]),
        ("logical_literal", &["lit_value"]),
        ("make_from_usage_option", &[]),
        ("material_designation", &["name"]),
        ("material_designation__definitions", &["target"]),
        ("measure_with_unit", &["value_component", "unit_component"]),
        ("product", &["id", "name", "description"]),
        ("product_definition", &["formation"]),
        ("product_definition_formation", &["id", "of_product"]),
        (
            "product_definition_relationship",
            &["relating_product_definition", "related_product_definition"],
        ),
        (
            "property_definition",
            &["name", "description", "definition"],
        ),
        (
            "property_definition_representation",
            &["definition", "used_representation"],
        ),
        ("representation", &["name", "context_of_items"]),
        ("representation__items", &["target"]),
        ("representation_item", &["name"]),
        ("shape_representation", &[]),
        ("shape_representation_with_parameters", &[]),
        ("value_representation_item", &["value_component"]),
    ],
};
