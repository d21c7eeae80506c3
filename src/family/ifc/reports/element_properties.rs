//! The properties and quantities of elements.

use crate::reports::{Query, View};

pub(super) static ELEMENT_PROPERTIES: View = View {
    name: "report_element_properties",
    query: Query::Text(include_str!("element_properties.sql")),
    uses: &[
        &super::predefined::PREDEFINED_SET,
        &super::elements::TYPE,
        &super::units::UNIT,
        &VALUE,
    ],
    inputs: &[
        ("ifc_complex_property__has_properties", &["target"]),
        ("ifc_derived_unit", &["unit_type"]),
        ("ifc_element_quantity__quantities", &["pos", "target"]),
        ("ifc_named_unit", &["unit_type"]),
        ("ifc_object_definition", &[]),
        ("ifc_physical_complex_quantity__has_quantities", &["target"]),
        ("ifc_physical_quantity", &["name"]),
        ("ifc_property", &["name"]),
        ("ifc_property_set__has_properties", &["pos", "target"]),
        (
            "ifc_rel_defines_by_properties__related_objects",
            &["target"],
        ),
        (
            "ifc_rel_defines_by_properties__relating_property_definition",
            &["target"],
        ),
        ("ifc_root", &["global_id", "name"]),
        ("ifc_type_object__has_property_sets", &["pos", "target"]),
        ("ifc_unit_assignment__units", &["target"]),
    ],
};

/// The value of a property or a quantity, its type, and any unit of its own. Look it up by _id.
pub(super) static VALUE: View = View {
    name: "_ifc_value",
    query: Query::Text(include_str!("value.sql")),
    uses: &[],
    inputs: &[
        ("ifc_physical_simple_quantity", &["unit"]),
        (
            "ifc_property_bounded_value",
            &[
                "lower_bound_value",
                "lower_bound_value__type",
                "upper_bound_value",
                "upper_bound_value__type",
                "set_point_value",
                "unit",
            ],
        ),
        (
            "ifc_property_enumerated_value__enumeration_values",
            &["value", "value__type"],
        ),
        ("ifc_property_list_value", &["unit"]),
        (
            "ifc_property_list_value__list_values",
            &["value", "value__type"],
        ),
        ("ifc_property_reference_value", &["property_reference"]),
        (
            "ifc_property_single_value",
            &["nominal_value", "nominal_value__type", "unit"],
        ),
        (
            "ifc_property_table_value__defined_values",
            &["pos", "value"],
        ),
        (
            "ifc_property_table_value__defining_values",
            &["pos", "value"],
        ),
        ("ifc_quantity_area", &["area_value"]),
        ("ifc_quantity_count", &["count_value"]),
        ("ifc_quantity_length", &["length_value"]),
        ("ifc_quantity_number", &["number_value"]),
        ("ifc_quantity_time", &["time_value"]),
        ("ifc_quantity_volume", &["volume_value"]),
        ("ifc_quantity_weight", &["weight_value"]),
    ],
};
