//! Units: their symbols, and their sizes in SI units.

use super::template::fill;
use crate::family::si;
use crate::reports::{Query, View};

/// Writes rows of `symbol` and `exponent`, with the divisors last, as in `kg/m^3`.
const PRODUCT: &str = "iif(max(exponent) FILTER (WHERE symbol NOT NULL) < 0, '1', '') || ltrim(group_concat(\
    iif(exponent < 0, '/', '*') || symbol || iif(abs(exponent) = 1, '', printf('^%g', abs(exponent))), ''), '*')";

/// The symbol of a unit that has a name. Look it up by `_id`.
pub(super) static NAMED_UNIT: View = View {
    name: "_named_unit",
    query: Query::Generated(|_| named_unit()),
    uses: &[],
    inputs: &[
        ("context_dependent_unit", &["name"]),
        ("conversion_based_unit", &["name"]),
        ("si_unit", &["prefix", "name"]),
    ],
};

/// The symbol of any unit, such as mm, inch or kg/m^3. Look it up by `_id`.
pub(super) static UNIT: View = View {
    name: "_unit",
    query: Query::Generated(|_| fill(include_str!("unit.sql"), &[("product", PRODUCT)])),
    uses: &[&NAMED_UNIT],
    inputs: &[
        ("derived_unit__elements", &["pos", "target"]),
        ("derived_unit_element", &["unit", "exponent"]),
    ],
};

/// The size of a unit as a JSON object of one member, such as `{"m^3": 1e-9}`, or NULL if it is
/// unknown. Look it up by `_id`; `json_each` then gives both symbol and factor at the cost of one.
pub(super) static SI_SIZE: View = View {
    name: "_si_size",
    query: Query::Generated(|_| si_size()),
    uses: &[],
    inputs: &[
        ("conversion_based_unit", &["conversion_factor"]),
        ("derived_unit__elements", &["target"]),
        ("derived_unit_element", &["unit", "exponent"]),
        ("measure_with_unit", &["value_component", "unit_component"]),
        ("si_unit", &["prefix", "name"]),
    ],
};

/// How many millimetres a representation's unit of length is. Look it up by `_id`.
pub(super) static MILLIMETRES: View = View {
    name: "_millimetres",
    query: Query::Generated(|_| {
        let factor = si::factor("si.prefix", "si.name");
        fill(include_str!("millimetres.sql"), &[("si_factor", &factor)])
    }),
    uses: &[&CONTEXT_UNIT, &SI_SIZE],
    inputs: &[
        ("representation", &["context_of_items"]),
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

fn named_unit() -> String {
    fill(
        include_str!("named_unit.sql"),
        &[
            ("si_symbol", &si::symbol("si.prefix", "si.name")),
            (
                "tidy_name",
                &si::tidy_name("coalesce(converted.name, other.name)"),
            ),
        ],
    )
}

fn si_size() -> String {
    // SQLite may lack pow(), so each bit of the exponent contributes its own factor.
    let power = "(iif(abs(exponent) & 1, base, 1) * iif(abs(exponent) & 2, base * base, 1) \
                 * iif(abs(exponent) & 4, base * base * base * base, 1))";
    fill(
        include_str!("si_size.sql"),
        &[
            ("next", "CAST(nullif(pending, '') AS INTEGER)"),
            (
                "exponent",
                "CAST(substr(pending, instr(pending, ':') + 1) AS REAL)",
            ),
            ("power", power),
            ("product", PRODUCT),
            ("si_factor", &si::factor("si.prefix", "si.name")),
            ("si_symbol", &si::coherent_symbol("si.name")),
        ],
    )
}
