//! Geometric tolerances.

use crate::reports::{Query, View};

pub(super) static TOLERANCES: View = View {
    name: "report_tolerances",
    query: Query::Text(include_str!("tolerances.sql")),
    uses: &[
        &super::units::MEASURE,
        &super::units::NAMED_UNIT,
        &super::lookups::OWNER,
    ],
    inputs: &[
        ("datum", &["identification"]),
        ("datum_reference", &["precedence", "referenced_datum"]),
        ("datum_system__constituents", &["pos", "target"]),
        ("general_datum_reference__base", &["pos", "target"]),
        ("geometric_tolerance", &["name", "magnitude"]),
        (
            "geometric_tolerance_with_datum_reference__datum_system",
            &["pos", "target"],
        ),
        ("geometric_tolerance_with_modifiers", &["modifiers"]),
        ("measure_with_unit", &["value_component", "unit_component"]),
        ("modified_geometric_tolerance", &["modifier"]),
    ],
};
