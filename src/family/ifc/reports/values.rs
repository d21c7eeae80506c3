//! The value of each kind of property and quantity, and what it is a measure of.

use super::lookups::{Lookup, view_of};
use crate::reports::{Query, View};

/// The value of a property or a quantity. Look it up by `_id`.
pub(super) static VALUE: View = View {
    name: "_ifc_value",
    query: Query::Generated(|inputs| view_of(inputs, "value", VALUES)),
    uses: &[],
    // IFC2X3 has no set point.
    inputs: &[(
        "ifc_property_bounded_value",
        &["lower_bound_value", "upper_bound_value", "set_point_value"],
    )],
};

/// The type of a property's value and any unit of its own, as `{"value": [type, unit]}`. Look it up by `_id`.
///
/// A table has two such pairs, called `defining` and `defined`.
pub(super) static MEASURES: View = View {
    name: "_ifc_measures",
    query: Query::Generated(|inputs| view_of(inputs, "measures", TYPES_AND_UNITS)),
    uses: &[],
    inputs: &[
        (
            "ifc_property_bounded_value",
            &[
                "lower_bound_value__type",
                "upper_bound_value__type",
                "set_point_value__type",
                "unit",
            ],
        ),
        ("ifc_property_enumeration", &["unit"]),
    ],
};

const VALUES: &[Lookup] = &[
    ("ifc_property_single_value", "SELECT nominal_value FROM ifc_property_single_value WHERE _id = item._id"),
    ("ifc_quantity_length", "SELECT length_value FROM ifc_quantity_length WHERE _id = item._id"),
    ("ifc_quantity_area", "SELECT area_value FROM ifc_quantity_area WHERE _id = item._id"),
    ("ifc_quantity_volume", "SELECT volume_value FROM ifc_quantity_volume WHERE _id = item._id"),
    ("ifc_quantity_weight", "SELECT weight_value FROM ifc_quantity_weight WHERE _id = item._id"),
    ("ifc_quantity_time", "SELECT time_value FROM ifc_quantity_time WHERE _id = item._id"),
    ("ifc_quantity_count", "SELECT count_value FROM ifc_quantity_count WHERE _id = item._id"),
    ("ifc_quantity_number", "SELECT number_value FROM ifc_quantity_number WHERE _id = item._id"),
    (
        "ifc_property_enumerated_value__enumeration_values",
        "SELECT iif(count(*) > 1, json_group_array(value), value)
         FROM ifc_property_enumerated_value__enumeration_values WHERE _id = item._id",
    ),
    (
        "ifc_property_list_value__list_values",
        "SELECT nullif(json_group_array(value), '[]') FROM ifc_property_list_value__list_values WHERE _id = item._id",
    ),
    (
        "ifc_property_bounded_value",
        "SELECT json_patch(
           '{}', json_object('lower', lower_bound_value, 'upper', upper_bound_value, 'set_point', set_point_value))
         FROM ifc_property_bounded_value WHERE _id = item._id",
    ),
    (
        "ifc_property_table_value__defining_values",
        "SELECT nullif(json_group_array(json_array(defining.value, defined.value)), '[]')
         FROM ifc_property_table_value__defining_values AS defining
         LEFT JOIN ifc_property_table_value__defined_values AS defined USING (_id, pos)
         WHERE defining._id = item._id",
    ),
    ("ifc_property_reference_value", "SELECT property_reference FROM ifc_property_reference_value WHERE _id = item._id"),
];

const TYPES_AND_UNITS: &[Lookup] = &[
    (
        "ifc_property_single_value",
        "SELECT iif(
           unit NOT NULL OR nominal_value__type GLOB '*_measure',
           json_object('value', json_array(nominal_value__type, unit)),
           '{}')
         FROM ifc_property_single_value WHERE _id = item._id",
    ),
    (
        // An ifc_quantity_area holds an ifc_area_measure.
        "ifc_physical_simple_quantity",
        "SELECT json_object('value', json_array(
           replace(replace(entity, '_quantity', ''), 'weight', 'mass') || '_measure', unit))
         FROM ifc_physical_simple_quantity AS quantity
         CROSS JOIN _type ON _type.id = item.type
         WHERE quantity._id = item._id",
    ),
    (
        "ifc_property_enumerated_value__enumeration_values",
        "SELECT json_object('value', json_array(
           (SELECT value__type FROM ifc_property_enumerated_value__enumeration_values WHERE _id = item._id),
           (SELECT unit FROM ifc_property_enumeration WHERE _id = enumeration_reference)))
         FROM ifc_property_enumerated_value WHERE _id = item._id",
    ),
    (
        "ifc_property_list_value__list_values",
        "SELECT json_object('value', json_array(
           (SELECT value__type FROM ifc_property_list_value__list_values WHERE _id = item._id), unit))
         FROM ifc_property_list_value WHERE _id = item._id",
    ),
    (
        "ifc_property_bounded_value",
        "SELECT json_object('value', json_array(
           coalesce(lower_bound_value__type, upper_bound_value__type, set_point_value__type), unit))
         FROM ifc_property_bounded_value WHERE _id = item._id",
    ),
    (
        "ifc_property_table_value__defining_values",
        "SELECT json_object(
           'defining', json_array(
             (SELECT value__type FROM ifc_property_table_value__defining_values WHERE _id = item._id), defining_unit),
           'defined', json_array(
             (SELECT value__type FROM ifc_property_table_value__defined_values WHERE _id = item._id), defined_unit))
         FROM ifc_property_table_value WHERE _id = item._id",
    ),
];
