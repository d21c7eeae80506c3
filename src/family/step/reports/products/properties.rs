//! Properties of products.

use crate::family::si;
use crate::family::step::reports::template::fill;
use crate::family::step::reports::{shapes, units};
use crate::reports::{ENTITY_OF, Query, View};

pub(in crate::family::step::reports) static PROPERTIES: View = View {
    name: "report_properties",
    query: Query::Generated(|_| properties()),
    uses: &[
        &ANNOTATION_OWNER,
        &ENTITY_OF,
        &ONLY_PRODUCT,
        &super::OWNER,
        &PROPERTY_VALUE,
        &units::SI_SIZE,
        &units::UNIT,
    ],
    inputs: &[],
};

/// Each value of a property, with the id of its unit. `source` is the instance that attaches it.
static PROPERTY_VALUE: View = View {
    name: "_property_value",
    query: Query::Generated(|_| fill(include_str!("property_value.sql"), &[])),
    uses: &[&units::CONTEXT_UNIT],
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
        ("product", &["id", "name"]),
        ("product_definition", &["formation"]),
        ("product_definition_formation", &["of_product"]),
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
        ("si_unit", &["name"]),
        ("value_representation_item", &["value_component"]),
    ],
};

/// A file's product, if it has just one beside documents and raw materials. Look it up by `file_id`.
static ONLY_PRODUCT: View = View {
    name: "_only_product",
    query: Query::Text(include_str!("only_product.sql")),
    uses: &[],
    inputs: &[
        ("application_context_element", &["name"]),
        ("make_from_usage_option", &[]),
        ("product", &["id"]),
        ("product_category", &["name"]),
        ("product_definition", &["formation", "frame_of_reference"]),
        ("product_definition_formation", &["of_product"]),
        (
            "product_definition_relationship",
            &["related_product_definition"],
        ),
        ("product_related_product_category__products", &["target"]),
    ],
};

/// The product that an annotation, a saved view or their model is drawn on. Look it up by `_id`.
static ANNOTATION_OWNER: View = View {
    name: "_annotation_owner",
    query: Query::Text(include_str!("annotation_owner.sql")),
    uses: &[&shapes::structure::SHAPE_OF],
    inputs: &[
        ("characterized_item_within_representation", &["rep"]),
        ("product", &["id"]),
        ("product_definition_formation", &["of_product"]),
        ("representation", &["context_of_items"]),
        ("representation_relationship", &["rep_1", "rep_2"]),
    ],
};

fn properties() -> String {
    let value = format!("(stated.value * size.value + {})", si::offset("si_name"));
    fill(
        include_str!("properties.sql"),
        &[
            ("value_si", &si::rounded(&value)),
            (
                "coordinate_si",
                &si::rounded("(coordinate.value * size.value)"),
            ),
        ],
    )
}
