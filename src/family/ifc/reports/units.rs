//! Units: which one a measure has, how it is written, and its size in SI.

use super::elements::{PARENT, TYPE};
use super::filled;
use super::lookups::{Lookup, first_found};
use crate::family::si;
use crate::reports::{Inputs, Query, View};
use crate::sql::{join, literal};

/// How engineers write the SI unit of these kinds. Exporters often spell them in base units, as kg/K/s^3.
const USUAL_SYMBOLS: &[(&str, &str)] = &[
    ("dynamicviscosityunit", "Pa*s"),
    ("heatfluxdensityunit", "W/m^2"),
    ("heatingvalueunit", "J/kg"),
    ("linearforceunit", "N/m"),
    ("linearmomentunit", "N*m/m"),
    ("linearstiffnessunit", "N/m"),
    ("modulusofelasticityunit", "Pa"),
    ("modulusoflinearsubgradereactionunit", "N/m^2"),
    ("modulusofsubgradereactionunit", "N/m^3"),
    ("planarforceunit", "N/m^2"),
    ("shearmodulusunit", "Pa"),
    ("soundpowerunit", "W"),
    ("soundpressureunit", "Pa"),
    ("specificheatcapacityunit", "J/kg/K"),
    ("thermaladmittanceunit", "W/m^2/K"),
    ("thermalconductanceunit", "W/m/K"),
    ("thermalresistanceunit", "m^2*K/W"),
    ("thermaltransmittanceunit", "W/m^2/K"),
    ("torqueunit", "N*m"),
    ("vaporpermeabilityunit", "kg/s/m/Pa"),
    ("warpingmomentunit", "N*m^2"),
];

/// The highest exponent that a unit may have. A warping constant is in m^6.
const HIGHEST_EXPONENT: u32 = 6;

/// A unit's `symbol`, `si_symbol`, `factor` and `offset`, as a JSON object. Look it up by `_id`.
///
/// The factor is null if the unit's size is unknown.
pub(super) static UNIT: View = View {
    name: "_ifc_unit",
    query: Query::Generated(unit),
    uses: &[&SI_UNIT, &CONVERTED_UNIT],
    inputs: &[
        ("ifc_context_dependent_unit", &["name"]),
        ("ifc_conversion_based_unit", &["name"]),
        ("ifc_derived_unit", &["unit_type"]),
        ("ifc_derived_unit__elements", &["pos", "target"]),
        ("ifc_derived_unit_element", &["unit", "exponent"]),
        ("ifc_monetary_unit", &["currency"]),
    ],
};

static SI_UNIT: View = View {
    name: "_ifc_si_unit",
    query: Query::Generated(si_unit),
    uses: &[],
    inputs: &[("ifc_si_unit", &["prefix", "name"])],
};

/// A conversion-based unit: a value in it, times `factor` and plus `offset`, is in `base_unit`.
static CONVERTED_UNIT: View = View {
    name: "_ifc_converted_unit",
    query: Query::Generated(|_| {
        filled(
            include_str!("converted_unit.sql"),
            &[("base_offset", si::offset("name"))],
        )
    }),
    uses: &[],
    inputs: &[
        ("ifc_conversion_based_unit", &["name", "conversion_factor"]),
        (
            "ifc_conversion_based_unit_with_offset",
            &["conversion_offset"],
        ),
        (
            "ifc_measure_with_unit",
            &["value_component", "unit_component"],
        ),
        ("ifc_named_unit", &["unit_type"]),
        ("ifc_si_unit", &["name"]),
    ],
};

/// The units of each assignment, by their kind.
pub(super) static ASSIGNED_UNIT: View = View {
    name: "_ifc_assigned_unit",
    query: Query::Text(include_str!("assigned_unit.sql")),
    uses: &[],
    inputs: &[
        ("ifc_derived_unit", &["unit_type"]),
        ("ifc_named_unit", &["unit_type"]),
        ("ifc_unit_assignment__units", &["target", "target_type"]),
    ],
};

/// The unit assignment of an object's project, and that of any library which declares its type.
/// A file with no project has its only assignment. Look it up by `_id`.
pub(super) static ASSIGNMENT: View = View {
    name: "_ifc_assignment",
    query: Query::Generated(assignment),
    uses: &[&PARENT, &TYPE],
    inputs: &[
        ("ifc_context", &["units_in_context"]),
        ("ifc_project", &[]),
        ("ifc_unit_assignment", &[]),
    ],
};

const LIBRARY_ASSIGNMENT: Lookup = (
    "ifc_rel_declares__related_definitions",
    "SELECT context.units_in_context
     FROM ifc_rel_declares__related_definitions AS link
     CROSS JOIN ifc_rel_declares AS relation ON relation._id = link._id
     CROSS JOIN ifc_context AS context ON context._id = relation.relating_context
     WHERE link.target = (SELECT type FROM _ifc_type WHERE _id = object._id)",
);

/// The size in metres of each assignment's unit of length.
pub(super) static LENGTH_UNIT: View = View {
    name: "_ifc_length_unit",
    query: Query::Text(include_str!("length_unit.sql")),
    uses: &[&ASSIGNED_UNIT, &CONVERTED_UNIT, &SI_UNIT],
    inputs: &[],
};

/// The kind of unit that a type of measure has: `lengthunit` for `ifc_positive_length_measure`.
pub(super) fn unit_type_of(measure: &str) -> String {
    format!(
        "CASE {measure} \
         WHEN 'ifc_thermal_conductivity_measure' THEN 'thermalconductanceunit' \
         WHEN 'ifc_sectional_area_integral_measure' THEN 'sectionareaintegralunit' \
         ELSE replace(replace(replace(replace(substr({measure}, 5), \
         'positive_', ''), 'non_negative_', ''), '_measure', 'unit'), '_', '') END"
    )
}

fn assignment(inputs: &Inputs<'_>) -> String {
    // IFC4 moved a project's units to a new supertype.
    let has_units = |table: &&str| {
        let entity = inputs.entity(table).filter(|&entity| inputs.exists(entity));
        entity.is_some_and(|it| {
            inputs.mapping[it]
                .attributes
                .iter()
                .any(|it| it.name == "units_in_context")
        })
    };
    let table = Some("ifc_project")
        .filter(has_units)
        .unwrap_or("ifc_context");
    filled(
        include_str!("assignment.sql"),
        &[
            ("table_with_units", table.to_owned()),
            (
                "library_assignment",
                first_found(inputs, &[LIBRARY_ASSIGNMENT]),
            ),
        ],
    )
}

fn si_unit(_: &Inputs<'_>) -> String {
    filled(
        include_str!("si_unit.sql"),
        &[
            ("symbol", si::symbol("prefix", "name")),
            ("si_symbol", si::coherent_symbol("name")),
            ("factor", si::factor("prefix", "name")),
            ("offset", si::offset("name")),
            ("dimensions", si::dimensions("name")),
        ],
    )
}

fn unit(_: &Inputs<'_>) -> String {
    // A file may define a kind of unit with other dimensions than the standard's. Then it keeps its own.
    let usual = USUAL_SYMBOLS.iter().filter_map(|&(kind, symbol)| {
        let key = format!("{kind} {}", si::dimensions_of(symbol)?);
        Some(format!("WHEN {} THEN {}", literal(&key), literal(symbol)))
    });
    let name = "coalesce(converted.name, other.name, upper(money.currency))";
    filled(
        include_str!("unit.sql"),
        &[
            (
                "usual_symbol",
                format!(
                    "CASE unit_type || ' ' || dimensions {} END",
                    join(usual, " ")
                ),
            ),
            ("product_of_symbols", product_of("symbol", "is_shown")),
            (
                "product_of_si_symbols",
                product_of("si_symbol", "si_symbol NOT NULL"),
            ),
            ("size_to_the_exponent", power("size", "exponent")),
            ("name", si::tidy_name(name)),
        ],
    )
}

/// Writes the symbols of the rows that pass `filter` as a product, such as kg/m^3. Divisors must come last.
fn product_of(symbol: &str, filter: &str) -> String {
    let factor = format!(
        "CASE WHEN exponent = 1 OR exponent = -1 AND {symbol} NOT GLOB '*[*/]*' THEN {symbol} \
         WHEN {symbol} GLOB '*m^[23]' THEN rtrim({symbol}, '23') || (substr({symbol}, -1) * abs(exponent)) \
         ELSE iif({symbol} GLOB '*[ */^]*', '(' || {symbol} || ')', {symbol}) \
         || iif(exponent = -1, '', '^' || abs(exponent)) END"
    );
    format!(
        "iif(max(exponent) FILTER (WHERE {filter}) < 0, '1', '') \
         || ltrim(group_concat(iif(exponent < 0, '/', '*') || {factor}, '') FILTER (WHERE {filter}), '*')"
    )
}

/// `pow` for a small whole exponent, since SQLite may be built without its maths functions.
fn power(base: &str, exponent: &str) -> String {
    let arms = (1..=HIGHEST_EXPONENT).map(|times| {
        let product = join((0..times).map(|_| base), " * ");
        format!("WHEN {times} THEN {product} WHEN -{times} THEN 1 / ({product})")
    });
    format!("CASE {exponent} {} END", join(arms, " "))
}
