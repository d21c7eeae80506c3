//! Elements, with their type and their place in the spatial structure.

use super::lookups::{Lookup, view_of};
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
    query: Query::Generated(|inputs| view_of(inputs, "parent", PARENTS)),
    uses: &[],
    inputs: &[],
};

const PARENTS: &[Lookup] = &[
    (
        "ifc_rel_contained_in_spatial_structure__related_elements",
        "SELECT relating_structure
         FROM ifc_rel_contained_in_spatial_structure__related_elements AS link
         CROSS JOIN ifc_rel_contained_in_spatial_structure AS relation ON relation._id = link._id
         WHERE link.target = item._id",
    ),
    (
        "ifc_rel_aggregates__related_objects",
        "SELECT relating_object
         FROM ifc_rel_aggregates__related_objects AS link
         CROSS JOIN ifc_rel_aggregates AS relation ON relation._id = link._id
         WHERE link.target = item._id",
    ),
    (
        "ifc_rel_nests__related_objects",
        "SELECT relating_object
         FROM ifc_rel_nests__related_objects AS link
         CROSS JOIN ifc_rel_nests AS relation ON relation._id = link._id
         WHERE link.target = item._id",
    ),
    // IFC2X3 keeps the two above in their supertype.
    (
        "ifc_rel_decomposes__related_objects",
        "SELECT relating_object
         FROM ifc_rel_decomposes__related_objects AS link
         CROSS JOIN ifc_rel_decomposes AS relation ON relation._id = link._id
         WHERE link.target = item._id",
    ),
    (
        "ifc_rel_adheres_to_element__related_surface_features",
        "SELECT relating_element
         FROM ifc_rel_adheres_to_element__related_surface_features AS link
         CROSS JOIN ifc_rel_adheres_to_element AS relation ON relation._id = link._id
         WHERE link.target = item._id",
    ),
    (
        "ifc_rel_fills_element",
        "SELECT relating_opening_element FROM ifc_rel_fills_element WHERE related_building_element = item._id",
    ),
    (
        "ifc_rel_voids_element",
        "SELECT relating_building_element FROM ifc_rel_voids_element WHERE related_opening_element = item._id",
    ),
    (
        "ifc_rel_projects_element",
        "SELECT relating_element FROM ifc_rel_projects_element WHERE related_feature_element = item._id",
    ),
    (
        "ifc_rel_connects_port_to_element",
        "SELECT related_element FROM ifc_rel_connects_port_to_element WHERE relating_port = item._id",
    ),
];
