//! Elements, with their type and their place in the spatial structure.

use super::predefined::{PREDEFINED_TYPE_OF_PRODUCT, PREDEFINED_TYPE_OF_TYPE};
use crate::reports::{ENTITY_OF, Query, View};

pub(super) static ELEMENTS: View = View {
    name: "report_elements",
    query: Query::Text(include_str!("elements.sql")),
    uses: &[
        &ENTITY_OF,
        &OBJECT,
        &PARENT,
        &TYPE,
        &PREDEFINED_TYPE_OF_PRODUCT,
        &PREDEFINED_TYPE_OF_TYPE,
    ],
    inputs: &[
        ("ifc_building_storey", &[]),
        ("ifc_element", &["tag"]),
        ("ifc_element_type", &["element_type"]),
        ("ifc_object", &["object_type"]),
        ("ifc_product", &[]),
        ("ifc_proxy", &["tag"]),
        ("ifc_root", &["name"]),
        ("ifc_space", &[]),
        ("ifc_spatial_element_type", &["element_type"]),
    ],
};

/// Every object, type and project, with its file. Each report starts from it.
pub(super) static OBJECT: View = View {
    name: "_ifc_object",
    query: Query::Text(include_str!("object.sql")),
    uses: &[],
    inputs: &[
        ("ifc_object_definition", &[]),
        ("ifc_root", &["global_id", "name", "description"]),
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

/// What an object is in or on: its container, its whole, its opening, or the element that it cuts
/// or is a port of. Look it up by `_id`.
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
            "ifc_rel_connects_port_to_element",
            &["relating_port", "related_element"],
        ),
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
