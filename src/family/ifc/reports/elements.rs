//! Elements, with their type and their place in the spatial structure.

use crate::reports::{Query, View};

pub(super) static ELEMENTS: View = View {
    name: "report_elements",
    query: Query::Text(include_str!("elements.sql")),
    uses: &[&crate::reports::ENTITY_OF, &PARENT, &TYPE],
    inputs: &[
        ("ifc_building_storey", &[]),
        ("ifc_product", &[]),
        ("ifc_root", &["global_id", "name"]),
    ],
};

/// The type of each object that has one.
pub(super) static TYPE: View = View {
    name: "_ifc_type",
    query: Query::Text(include_str!("type.sql")),
    uses: &[],
    inputs: &[
        ("ifc_rel_defines_by_type", &["relating_type"]),
        ("ifc_rel_defines_by_type__related_objects", &["target"]),
    ],
};

/// What an object is in or on: its container, its whole, its opening, or the element that it cuts.
pub(super) static PARENT: View = View {
    name: "_ifc_parent",
    query: Query::Text(include_str!("parent.sql")),
    uses: &[],
    inputs: &[
        ("ifc_object_definition", &[]),
        ("ifc_rel_adheres_to_element", &["relating_element"]),
        (
            "ifc_rel_adheres_to_element__related_surface_features",
            &["target"],
        ),
        ("ifc_rel_aggregates", &["relating_object"]),
        ("ifc_rel_aggregates__related_objects", &["target"]),
        (
            "ifc_rel_contained_in_spatial_structure",
            &["relating_structure"],
        ),
        (
            "ifc_rel_contained_in_spatial_structure__related_elements",
            &["target"],
        ),
        (
            "ifc_rel_fills_element",
            &["relating_opening_element", "related_building_element"],
        ),
        ("ifc_rel_nests", &["relating_object"]),
        ("ifc_rel_nests__related_objects", &["target"]),
        (
            "ifc_rel_projects_element",
            &["relating_element", "related_feature_element"],
        ),
        (
            "ifc_rel_voids_element",
            &["relating_building_element", "related_opening_element"],
        ),
    ],
};
