//! Products and their analyses, and which product a thing belongs to.

pub(super) mod properties;

use super::template::fill;
use crate::family::step::reports::units;
use crate::reports::{Query, View};

pub(super) static PARTS: View = View {
    name: "report_parts",
    query: Query::Generated(|_| fill(include_str!("parts.sql"), &[])),
    uses: &[&units::CONTEXT_UNIT, &units::NAMED_UNIT],
    inputs: &[
        ("product", &["id", "name", "description"]),
        ("product_category", &["name"]),
        ("product_definition", &["formation"]),
        ("product_definition_formation", &["id", "of_product"]),
        ("product_related_product_category__products", &["target"]),
        ("property_definition", &["definition"]),
        (
            "property_definition_representation",
            &["definition", "used_representation"],
        ),
        ("representation", &["context_of_items"]),
        ("shape_representation", &[]),
    ],
};

pub(super) static ANALYSES: View = View {
    name: "report_analyses",
    query: Query::Generated(|_| fill(include_str!("analyses.sql"), &[])),
    uses: &[&OWNER],
    inputs: &[
        ("analysis_assignment", &[]),
        ("analysis_item__items", &["target", "target_type"]),
        ("assigned_analysis__items", &["target"]),
        ("group", &["name", "description"]),
        ("group_assignment", &["assigned_group"]),
        ("product", &["id", "name"]),
        ("product_definition_formation", &["id", "of_product"]),
    ],
};

/// What a product definition, or a reference to one, is called. Look it up by `_id`.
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

/// Whether a definition is of a part or an assembly, and not of a raw material, a document or an occurrence.
pub(super) static DEFINITION_ROLE: View = View {
    name: "_definition_role",
    query: Query::Text(include_str!("definition_role.sql")),
    uses: &[],
    inputs: &[
        ("application_context_element", &["name"]),
        ("assembly_component_usage", &[]),
        ("make_from_usage_option", &[]),
        ("product_definition", &["frame_of_reference"]),
        (
            "product_definition_relationship",
            &["relating_product_definition", "related_product_definition"],
        ),
    ],
};

/// The product that a tolerance, dimension, feature, shape, usage, definition or version belongs to.
/// Each join climbs one step, if it applies. Look it up by `_id`.
pub(super) static OWNER: View = View {
    name: "_owner",
    query: Query::Text(include_str!("owner.sql")),
    uses: &[],
    inputs: &[
        ("dimensional_size", &["applies_to"]),
        ("geometric_tolerance", &["toleranced_shape_aspect"]),
        ("product", &["id"]),
        ("product_definition", &["formation"]),
        ("product_definition_formation", &["of_product"]),
        ("product_definition_occurrence", &["id", "definition"]),
        (
            "product_definition_relationship",
            &["id", "related_product_definition"],
        ),
        ("property_definition", &["definition"]),
        ("shape_aspect", &["of_shape"]),
        ("shape_aspect_relationship", &["relating_shape_aspect"]),
    ],
};
