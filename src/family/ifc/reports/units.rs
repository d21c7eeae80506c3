//! Units and measures.

use crate::reports::{Query, View};

/// The symbol of any unit, such as mm, inch or kg/m^3. Look it up by _id.
pub(super) static UNIT: View = View {
    name: "_ifc_unit",
    query: Query::Text(include_str!("unit.sql")),
    uses: &[&NAMED_UNIT],
    inputs: &[
        ("derived_unit__elements", &["pos", "target"]),
        ("derived_unit_element", &["unit", "exponent"]),
        ("ifc_derived_unit__elements", &["pos", "target"]),
        ("ifc_derived_unit_element", &["unit", "exponent"]),
    ],
};

/// The symbol of a STEP or IFC unit that has a name. Look it up by _id.
pub(super) static NAMED_UNIT: View = View {
    name: "_ifc_named_unit",
    query: Query::Text(include_str!("named_unit.sql")),
    uses: &[],
    inputs: &[
        ("context_dependent_unit", &["name"]),
        ("conversion_based_unit", &["name"]),
        ("ifc_context_dependent_unit", &["name"]),
        ("ifc_conversion_based_unit", &["name"]),
        ("ifc_monetary_unit", &["currency"]),
        ("ifc_si_unit", &["prefix", "name"]),
        ("si_unit", &["prefix", "name"]),
    ],
};
