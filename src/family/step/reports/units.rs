//! Units and measures.

use crate::reports::{Query, View};

/// The symbol of a STEP or IFC unit that has a name. Look it up by _id.
pub(super) static NAMED_UNIT: View = View {
    name: "_named_unit",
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

/// The symbol of any unit, such as mm, inch or kg/m^3. Look it up by _id.
pub(super) static UNIT: View = View {
    name: "_unit",
    query: Query::Text(include_str!("unit.sql")),
    uses: &[&NAMED_UNIT],
    inputs: &[
        ("derived_unit__elements", &["pos", "target"]),
        ("derived_unit_element", &["unit", "exponent"]),
        ("ifc_derived_unit__elements", &["pos", "target"]),
        ("ifc_derived_unit_element", &["unit", "exponent"]),
    ],
};

/// A STEP measure, and the size of its unit in thousandths of the SI unit `si_name`: 25.4 for an inch.
/// A unit may be two conversions from SI, as a foot is when it is given in inches.
pub(super) static MEASURE: View = View {
    name: "_measure",
    query: Query::Text(include_str!("measure.sql")),
    uses: &[],
    inputs: &[
        ("conversion_based_unit", &["name", "conversion_factor"]),
        ("measure_with_unit", &["value_component", "unit_component"]),
        ("si_unit", &["prefix", "name"]),
    ],
};

/// The unit of length in each representation context.
pub(super) static CONTEXT_UNIT: View = View {
    name: "_context_unit",
    query: Query::Text(include_str!("context_unit.sql")),
    uses: &[],
    inputs: &[
        ("global_unit_assigned_context__units", &["target"]),
        ("length_unit", &[]),
    ],
};
