//! Dimensions.

use crate::reports::{Query, View};

pub(super) static DIMENSIONS: View = View {
    name: "report_dimensions",
    query: Query::Text(include_str!("dimensions.sql")),
    uses: &[
        &crate::reports::ENTITY_OF,
        &super::units::MEASURE,
        &super::units::NAMED_UNIT,
        &super::lookups::OWNER,
    ],
    inputs: &[
        ("compound_representation_item__item_element", &["target"]),
        (
            "dimensional_characteristic_representation",
            &["dimension", "representation"],
        ),
        ("dimensional_location", &[]),
        ("dimensional_size", &["name"]),
        ("limits_and_fits", &["form_variance", "grade"]),
        ("measure_with_unit", &["value_component", "unit_component"]),
        ("plus_minus_tolerance", &["range", "toleranced_dimension"]),
        ("representation__items", &["target"]),
        ("representation_item", &["name"]),
        ("shape_aspect_relationship", &["name"]),
        ("tolerance_value", &["lower_bound", "upper_bound"]),
    ],
};
