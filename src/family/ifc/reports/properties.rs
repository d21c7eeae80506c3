//! The properties and quantities of elements.

use super::elements::{OBJECT, TYPE};
use super::predefined::PREDEFINED_SET;
use super::units::{self, ASSIGNED_UNIT, ASSIGNMENT, UNIT};
use crate::family::si;
use crate::reports::{Inputs, Query, View};

/// It lists the names of an object's properties cheaply, and leaves overriding, values and units to the
/// rows that pass any condition on those names. That is what makes a join on a property's name fast.
pub(super) static PROPERTIES: View = View {
    name: "report_element_properties",
    query: Query::Generated(properties),
    uses: &[
        &OBJECT,
        &APPLIED_SETS,
        &SET_MEMBERS,
        &VALUE,
        &MEASURES,
        &UNIT,
        &ASSIGNED_UNIT,
        &ASSIGNMENT,
    ],
    inputs: &[("ifc_root", &["name"])],
};

fn properties(_: &Inputs<'_>) -> String {
    let converted = |value| si::rounded(&format!("({value} * factor + offset)"));
    super::filled(
        include_str!("properties.sql"),
        &[
            ("converted_value", converted("stated")),
            ("converted_item", converted("item.value")),
            ("unit_type", units::unit_type_of("measure")),
        ],
    )
}

/// An object's sets as a JSON object, from the `_id` of each to whether it is inherited. Look it up by `_id`.
static APPLIED_SETS: View = View {
    name: "_ifc_applied_sets",
    query: Query::Text(include_str!("applied_sets.sql")),
    uses: &[&TYPE],
    inputs: &[
        (
            "ifc_rel_defines_by_properties__related_objects",
            &["target"],
        ),
        (
            "ifc_rel_defines_by_properties__relating_property_definition",
            &["target"],
        ),
        ("ifc_type_object__has_property_sets", &["target"]),
    ],
};

/// A set's members as a JSON object, from the name of each to its `_id`. Look it up by `_id`.
///
/// The members of a predefined set are no instances, and are as [`PREDEFINED_SET`] gives them.
static SET_MEMBERS: View = View {
    name: "_ifc_set_members",
    query: Query::Text(include_str!("set_members.sql")),
    uses: &[&PREDEFINED_SET],
    inputs: &[
        (
            "ifc_complex_property__has_properties",
            &["pos", "target", "target_type"],
        ),
        (
            "ifc_element_quantity__quantities",
            &["pos", "target", "target_type"],
        ),
        (
            "ifc_physical_complex_quantity__has_quantities",
            &["pos", "target", "target_type"],
        ),
        ("ifc_physical_quantity", &["name"]),
        ("ifc_property", &["name"]),
        (
            "ifc_property_set__has_properties",
            &["pos", "target", "target_type"],
        ),
    ],
};

/// The value of a property or a quantity. Look it up by `_id`.
static VALUE: View = View {
    name: "_ifc_value",
    query: Query::Text(include_str!("value.sql")),
    uses: &[],
    inputs: &[
        (
            "ifc_property_bounded_value",
            &["lower_bound_value", "upper_bound_value", "set_point_value"],
        ),
        (
            "ifc_property_enumerated_value__enumeration_values",
            &["value"],
        ),
        ("ifc_property_list_value__list_values", &["value"]),
        ("ifc_property_reference_value", &["property_reference"]),
        ("ifc_property_single_value", &["nominal_value"]),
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

/// The type of a property's value and any unit of its own, as `{"value": [type, unit]}`. Look it up by `_id`.
///
/// A table has two such pairs, called `defining` and `defined`.
static MEASURES: View = View {
    name: "_ifc_measures",
    query: Query::Text(include_str!("measures.sql")),
    uses: &[],
    inputs: &[
        ("ifc_physical_simple_quantity", &["unit"]),
        (
            "ifc_property_bounded_value",
            &[
                "lower_bound_value__type",
                "upper_bound_value__type",
                "set_point_value__type",
                "unit",
            ],
        ),
        ("ifc_property_enumerated_value", &["enumeration_reference"]),
        (
            "ifc_property_enumerated_value__enumeration_values",
            &["value__type"],
        ),
        ("ifc_property_enumeration", &["unit"]),
        ("ifc_property_list_value", &["unit"]),
        ("ifc_property_list_value__list_values", &["value__type"]),
        (
            "ifc_property_single_value",
            &["nominal_value__type", "unit"],
        ),
        (
            "ifc_property_table_value",
            &["defining_unit", "defined_unit"],
        ),
        ("ifc_property_table_value__defined_values", &["value__type"]),
        (
            "ifc_property_table_value__defining_values",
            &["value__type"],
        ),
    ],
};
