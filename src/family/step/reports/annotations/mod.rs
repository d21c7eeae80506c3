//! Tolerances, dimensions and datums, and the faces that they apply to.

mod frame;

use super::template::fill;
use crate::family::step::reports::{products, shapes, units};
use crate::reports::{ENTITY_OF, Query, View};

pub(super) static TOLERANCES: View = View {
    name: "report_tolerances",
    query: Query::Generated(|_| {
        fill(
            include_str!("tolerances.sql"),
            &[
                ("frame", &frame::query()),
                ("kind", &tolerance_kind("tolerance._id")),
            ],
        )
    }),
    uses: &[
        &DATUM_REFERENCE,
        &units::NAMED_UNIT,
        &products::OWNER,
        &units::SI_SIZE,
    ],
    inputs: &[
        ("all_around_shape_aspect", &[]),
        ("between_shape_aspect", &[]),
        ("datum", &["identification"]),
        (
            "datum_reference_modifier_with_value",
            &["modifier_type", "modifier_value"],
        ),
        ("datum_system__constituents", &["target"]),
        ("directed_tolerance_zone", &["direction"]),
        ("general_datum_reference__base", &["target"]),
        ("general_datum_reference__modifiers", &["target", "value"]),
        (
            "geometric_tolerance",
            &["name", "magnitude", "toleranced_shape_aspect"],
        ),
        (
            "geometric_tolerance_auxiliary_classification",
            &["attribute_value", "described_item"],
        ),
        (
            "geometric_tolerance_relationship",
            &["name", "related_geometric_tolerance"],
        ),
        (
            "geometric_tolerance_with_defined_area_unit",
            &["area_type", "second_unit_size"],
        ),
        ("geometric_tolerance_with_defined_unit", &["unit_size"]),
        (
            "geometric_tolerance_with_maximum_tolerance",
            &["maximum_upper_tolerance"],
        ),
        ("geometric_tolerance_with_modifiers", &["modifiers"]),
        ("measure_with_unit", &["value_component", "unit_component"]),
        ("modified_geometric_tolerance", &["modifier"]),
        ("non_uniform_zone_definition", &[]),
        ("oriented_tolerance_zone", &["orientation", "angle"]),
        ("product_definition_shape", &[]),
        ("projected_zone_definition", &["projected_length"]),
        ("projected_zone_definition_with_offset", &["offset"]),
        ("referenced_modified_datum", &["modifier"]),
        ("runout_zone_definition", &["orientation"]),
        ("runout_zone_orientation", &["angle"]),
        ("tolerance_zone", &["form"]),
        ("tolerance_zone__defining_tolerance", &["target"]),
        ("tolerance_zone_definition", &["zone"]),
        ("tolerance_zone_form", &["name"]),
        ("tolerance_zone_with_datum", &["datum_reference"]),
        ("unequally_disposed_geometric_tolerance", &["displacement"]),
    ],
};

pub(super) static DIMENSIONS: View = View {
    name: "report_dimensions",
    query: Query::Generated(|_| fill(include_str!("dimensions.sql"), &[])),
    uses: &[
        &DIMENSION_ITEM,
        &ENTITY_OF,
        &units::NAMED_UNIT,
        &products::OWNER,
        &units::SI_SIZE,
    ],
    inputs: &[
        ("descriptive_representation_item", &["description"]),
        ("dimensional_location", &[]),
        ("dimensional_size", &["name"]),
        ("limits_and_fits", &["form_variance", "grade"]),
        ("measure_qualification", &["qualified_measure"]),
        ("measure_qualification__qualifiers", &["target"]),
        ("measure_with_unit", &["value_component", "unit_component"]),
        ("plus_minus_tolerance", &["range", "toleranced_dimension"]),
        ("qualified_representation_item__qualifiers", &["target"]),
        ("shape_aspect_relationship", &["name"]),
        ("tolerance_value", &["lower_bound", "upper_bound"]),
        ("type_qualifier", &["name"]),
    ],
};

pub(super) static ANNOTATED_FACES: View = View {
    name: "report_annotated_faces",
    query: Query::Generated(|_| {
        fill(
            include_str!("annotated_faces.sql"),
            &[("kind", &tolerance_kind("annotation._id"))],
        )
    }),
    uses: &[
        &ENTITY_OF,
        &shapes::structure::MESH_FACE,
        &products::OWNER,
        &shapes::structure::SHAPE_CONTENT,
    ],
    inputs: &[
        ("composite_shape_aspect", &[]),
        ("datum", &["identification"]),
        ("datum_target", &[]),
        ("dimensional_location", &[]),
        ("dimensional_size", &["applies_to", "name"]),
        ("face_surface", &[]),
        ("geometric_tolerance", &["name", "toleranced_shape_aspect"]),
        ("item_identified_representation_usage", &["definition"]),
        (
            "item_identified_representation_usage__identified_item",
            &["target"],
        ),
        ("property_definition", &["definition"]),
        (
            "property_definition_representation",
            &["definition", "used_representation"],
        ),
        ("representation__items", &["target"]),
        (
            "shape_aspect_relationship",
            &["name", "relating_shape_aspect", "related_shape_aspect"],
        ),
    ],
};

/// Each datum of each tolerance. `place` orders the compartments, and `member` the datums in one.
static DATUM_REFERENCE: View = View {
    name: "_datum_reference",
    query: Query::Text(include_str!("datum_reference.sql")),
    uses: &[],
    inputs: &[
        ("datum", &["identification"]),
        ("datum_reference", &["precedence", "referenced_datum"]),
        ("datum_system__constituents", &["pos", "target"]),
        ("general_datum_reference__base", &["pos", "target"]),
        (
            "geometric_tolerance_with_datum_reference__datum_system",
            &["pos", "target"],
        ),
    ],
};

/// The values, notes and modifiers of each dimension.
static DIMENSION_ITEM: View = View {
    name: "_dimension_item",
    query: Query::Text(include_str!("dimension_item.sql")),
    uses: &[],
    inputs: &[
        ("compound_representation_item__item_element", &["target"]),
        (
            "dimensional_characteristic_representation",
            &["dimension", "representation"],
        ),
        ("representation__items", &["target"]),
        ("representation_item", &["name"]),
    ],
};

/// The entity that says what the tolerance `id` controls, such as `position_tolerance`. A complex
/// instance also has parts that say only which attributes it has.
fn tolerance_kind(id: &str) -> String {
    format!(
        "coalesce((SELECT entity FROM _instance_part WHERE _id = {id} \
         AND entity GLOB '*_tolerance' AND entity NOT GLOB '*geometric_tolerance*'), 'geometric_tolerance')"
    )
}
