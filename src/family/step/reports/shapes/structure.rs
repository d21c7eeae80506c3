//! The links between definitions, their representations and their faces.

use crate::reports::{Query, View};

/// Each representation that is given as the shape of a definition.
pub(in crate::family::step::reports) static SHAPE_OF: View = View {
    name: "_shape_of",
    query: Query::Text(include_str!("shape_of.sql")),
    uses: &[],
    inputs: &[
        ("product_definition", &["formation"]),
        ("property_definition", &["definition"]),
        (
            "property_definition_representation",
            &["definition", "used_representation"],
        ),
        ("shape_representation", &[]),
    ],
};

/// The definitions whose shape takes in a representation. Look it up by `_id`. Each is a JSON array:
/// the definition, the nearest mapped item on the way that has a style, and the definition's own representation.
pub(in crate::family::step::reports) static SHAPE_OWNER: View = View {
    name: "_shape_owner",
    query: Query::Text(include_str!("shape_owner.sql")),
    uses: &[&SHAPE_OF],
    inputs: &[
        (
            "context_dependent_shape_representation",
            &["representation_relation"],
        ),
        ("mapped_item", &["mapping_source"]),
        ("representation", &[]),
        ("representation__items", &["target"]),
        ("representation_map", &["mapped_representation"]),
        ("representation_relationship", &["rep_1", "rep_2"]),
        ("shape_representation_relationship", &[]),
        ("styled_item__item", &["target"]),
    ],
};

/// The faces and solids of a definition, without those of its components. Look it up by `_id`. Each is a
/// JSON array of ids: the face or NULL, then all that lies around it, nearest first, with the body at 3.
pub(in crate::family::step::reports) static SHAPE_CONTENT: View = View {
    name: "_shape_content",
    query: Query::Text(include_str!("shape_content.sql")),
    uses: &[&MESH_FACE, &SHAPE_OF],
    inputs: &[
        ("brep_with_voids__voids", &["target"]),
        ("connected_face_set__cfs_faces", &["target"]),
        (
            "context_dependent_shape_representation",
            &["representation_relation"],
        ),
        ("face_based_surface_model__fbsm_faces", &["target"]),
        ("face_surface", &[]),
        ("manifold_solid_brep", &["outer"]),
        ("mapped_item", &["mapping_source"]),
        ("oriented_closed_shell", &["closed_shell_element"]),
        ("oriented_face", &["face_element"]),
        ("oriented_open_shell", &["open_shell_element"]),
        ("product_definition", &[]),
        ("representation__items", &["target"]),
        ("representation_map", &["mapped_representation"]),
        ("representation_relationship", &["rep_1", "rep_2"]),
        ("shape_representation_relationship", &[]),
        ("shell_based_surface_model__sbsm_boundary", &["target"]),
        ("solid_model", &[]),
        ("styled_item__item", &["target"]),
        ("tessellated_shell__items", &["target"]),
        ("tessellated_solid__items", &["target"]),
    ],
};

/// The tessellated faces that do not stand for exact ones.
pub(in crate::family::step::reports) static MESH_FACE: View = View {
    name: "_mesh_face",
    query: Query::Text(include_str!("mesh_face.sql")),
    uses: &[],
    inputs: &[
        ("face_surface", &[]),
        ("tessellated_face", &["geometric_link"]),
        ("tessellated_shell", &["topological_link"]),
        ("tessellated_shell__items", &["target"]),
        ("tessellated_solid", &["geometric_link"]),
        ("tessellated_solid__items", &["target"]),
    ],
};
