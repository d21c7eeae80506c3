//! The properties and quantities of elements.

use super::elements::{OBJECT, TYPE};
use super::lookups::{Lookup, first_found};
use super::predefined::PREDEFINED_SET;
use super::units::{self, ASSIGNED_UNIT, ASSIGNMENT, UNIT};
use super::values::{MEASURES, VALUE};
use crate::family::si;
use crate::reports::{Inputs, Query, View};

/// The query first lists the names of an object's sets and of their members. It works out overriding,
/// values and units only for the rows that pass any condition or join on those names.
pub(super) static PROPERTIES: View = View {
    name: "report_element_properties",
    query: Query::Generated(properties),
    uses: &[
        &OBJECT,
        &APPLIED_SETS,
        &SET_MEMBERS,
        &PREDEFINED_SET,
        &VALUE,
        &MEASURES,
        &UNIT,
        &ASSIGNED_UNIT,
        &ASSIGNMENT,
    ],
    inputs: &[
        (
            "ifc_property_single_value",
            &["nominal_value__type", "unit"],
        ),
        ("ifc_root", &["name"]),
    ],
};

/// Whether `later_set` has a member with the name of `member`, or the complex one that `member` is in.
const RIVALS: &[Lookup] = &[
    (
        "ifc_property_set__has_properties",
        "SELECT 1
         FROM ifc_property_set__has_properties AS link
         CROSS JOIN ifc_property AS rival ON rival._id = link.target
         WHERE link._id = later_set._id
           AND instr(member.key || '.', rival.name || '.') = 1
           AND (+rival.name = member.key OR target_type = 'ifc_complex_property')",
    ),
    (
        "ifc_element_quantity__quantities",
        "SELECT 1
         FROM ifc_element_quantity__quantities AS link
         CROSS JOIN ifc_physical_quantity AS rival ON rival._id = link.target
         WHERE link._id = later_set._id
           AND instr(member.key || '.', rival.name || '.') = 1
           AND (+rival.name = member.key OR target_type = 'ifc_physical_complex_quantity')",
    ),
    (
        "ifc_property_set_definition",
        "SELECT attributes -> ('$.' || member.key) FROM _ifc_predefined_set WHERE _id = later_set._id AND member.type = 'array'",
    ),
];

fn properties(inputs: &Inputs<'_>) -> String {
    let converted = |value| si::rounded(&format!("({value} * factor + offset)"));
    super::filled(
        include_str!("properties.sql"),
        &[
            ("rival", first_found(inputs, RIVALS)),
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
