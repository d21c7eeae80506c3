//! The shapes of products: their solids and faces, how they look, and what they weigh.
//!
//! `report_shapes` goes down from a definition and `report_faces` up from a shell, so that a filter
//! on either's `_id` costs only its own rows. Both must follow the same links.

mod appearance;
pub(super) mod structure;

use super::template::fill;
use crate::family::si;
use crate::family::step::reports::{products, units};
use crate::reports::{Query, View};

pub(super) static SHAPES: View = View {
    name: "report_shapes",
    query: Query::Generated(|_| shapes()),
    uses: &[
        &BULK_PROPERTIES,
        &appearance::COLOUR,
        &products::DEFINITION,
        &products::DEFINITION_ROLE,
        &appearance::LAYER,
        &structure::SHAPE_CONTENT,
    ],
    inputs: &[
        ("face__bounds", &["target"]),
        ("face_bound", &["bound"]),
        ("manifold_solid_brep", &[]),
        ("oriented_edge", &["edge_element"]),
        ("path__edge_list", &["target"]),
        ("product_definition", &[]),
        ("solid_model", &[]),
        ("styled_item__item", &["target"]),
        ("tessellated_solid", &[]),
    ],
};

pub(super) static FACES: View = View {
    name: "report_faces",
    query: Query::Generated(|_| fill(include_str!("faces.sql"), &[])),
    uses: &[
        &appearance::COLOUR,
        &appearance::LAYER,
        &structure::MESH_FACE,
        &SURROUNDINGS,
    ],
    inputs: &[
        ("connected_face_set", &[]),
        ("connected_face_set__cfs_faces", &["target"]),
        ("cylindrical_surface", &["radius"]),
        ("face_surface", &["face_geometry"]),
        ("oriented_face", &["face_element"]),
        ("presentation_layer_assignment__assigned_items", &["target"]),
        ("representation_item", &["name"]),
        ("spherical_surface", &["radius"]),
        ("styled_item__item", &["target"]),
        ("tessellated_face", &[]),
        ("tessellated_shell__items", &["target"]),
        ("tessellated_solid__items", &["target"]),
        ("toroidal_surface", &["minor_radius"]),
    ],
};

/// What the faces of a shell, a mesh or a lone face have in common. Look it up by `_id`. For each
/// definition that has them, or for none, it gives a JSON array: the definition, its product id,
/// the body, the millimetres in its unit, the colour and layer that the faces inherit, and `_id`.
static SURROUNDINGS: View = View {
    name: "_surroundings",
    query: Query::Text(include_str!("surroundings.sql")),
    uses: &[
        &appearance::COLOUR,
        &products::DEFINITION,
        &appearance::LAYER,
        &units::MILLIMETRES,
        &structure::SHAPE_OWNER,
    ],
    inputs: &[
        ("brep_with_voids__voids", &["target"]),
        ("face_based_surface_model__fbsm_faces", &["target"]),
        ("manifold_solid_brep", &["outer"]),
        ("oriented_closed_shell", &["closed_shell_element"]),
        ("oriented_open_shell", &["open_shell_element"]),
        ("representation__items", &["target"]),
        ("shell_based_surface_model__sbsm_boundary", &["target"]),
    ],
};

/// What a file states of a definition's material, volume, area, mass and density, as a JSON
/// object in SI units. Look it up by `_id`.
static BULK_PROPERTIES: View = View {
    name: "_bulk_properties",
    query: Query::Text(include_str!("bulk_properties.sql")),
    uses: &[&products::DEFINITION, &units::SI_SIZE],
    inputs: &[
        ("descriptive_representation_item", &["description"]),
        ("make_from_usage_option", &[]),
        ("material_designation", &["name"]),
        ("material_designation__definitions", &["target"]),
        ("measure_with_unit", &["value_component", "unit_component"]),
        ("product_definition", &[]),
        (
            "product_definition_relationship",
            &["relating_product_definition", "related_product_definition"],
        ),
        ("product_definition_shape", &[]),
        (
            "property_definition",
            &["name", "description", "definition"],
        ),
        (
            "property_definition_representation",
            &["definition", "used_representation"],
        ),
        ("representation", &["name"]),
        ("representation__items", &["target"]),
        ("representation_item", &["name"]),
        ("shape_aspect", &["of_shape"]),
    ],
};

fn shapes() -> String {
    fill(
        include_str!("shapes.sql"),
        &[
            (
                "volume_mm3",
                &si::rounded("(coalesce(volume, mass / density) * 1e9)"),
            ),
            ("area_mm2", &si::rounded("(area * 1e6)")),
            ("mass_kg", &si::rounded("coalesce(mass, volume * density)")),
            ("density_si", &si::rounded("density")),
        ],
    )
}
