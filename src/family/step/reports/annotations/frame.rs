//! The symbols of a tolerance frame, and the query that writes one.

use crate::family::step::reports::template::fill;
use crate::sql::{join, literal};

/// A name as the schemas have it, and its symbol on a drawing.
type Symbols = &'static [(&'static str, &'static str)];

const KINDS: Symbols = &[
    ("straightness_tolerance", "⏤"),
    ("flatness_tolerance", "⏥"),
    ("roundness_tolerance", "○"),
    ("cylindricity_tolerance", "⌭"),
    ("line_profile_tolerance", "⌒"),
    ("surface_profile_tolerance", "⌓"),
    ("angularity_tolerance", "∠"),
    ("perpendicularity_tolerance", "⟂"),
    ("parallelism_tolerance", "∥"),
    ("position_tolerance", "⌖"),
    ("concentricity_tolerance", "◎"),
    ("coaxiality_tolerance", "◎"),
    ("symmetry_tolerance", "⌯"),
    ("circular_runout_tolerance", "↗"),
    ("total_runout_tolerance", "⌰"),
];

const ZONES: Symbols = &[
    ("cylindrical or circular", "⌀"),
    ("cylindrical", "⌀"),
    ("circular", "⌀"),
    ("within a cylinder", "⌀"),
    ("within a circle", "⌀"),
    ("spherical", "S⌀"),
    ("within a sphere", "S⌀"),
];

/// The modifiers of AP203 and AP214, which stand on tolerances and datums alike.
const MATERIAL_CONDITIONS: Symbols = &[
    ("maximum_material_condition", "Ⓜ"),
    ("least_material_condition", "Ⓛ"),
    ("regardless_of_feature_size", "Ⓢ"),
];

/// The modifiers of AP242 that stand on tolerances and datums alike.
const REQUIREMENTS: Symbols = &[
    ("maximum_material_requirement", "Ⓜ"),
    ("least_material_requirement", "Ⓛ"),
    ("free_state", "Ⓕ"),
];

const TOLERANCE_MODIFIERS: Symbols = &[
    ("reciprocity_requirement", "Ⓡ"),
    ("tangent_plane", "Ⓣ"),
    ("circle_a", "Ⓐ"),
];

const DATUM_MODIFIERS: Symbols = &[("translation", "▷"), ("orientation", "><")];

/// What comes before the value of a datum's modifier that has one.
const SIZED_DATUM_MODIFIERS: Symbols = &[
    ("circular_or_cylindrical", "[⌀"),
    ("spherical", "[S⌀"),
    ("projected", "Ⓟ["),
];

/// A subquery of `tolerances.sql`. Whatever has no symbol here is written out in words.
pub(super) fn query() -> String {
    let words = "replace(replace(modifier.value, 'degree_of_freedom_constraint_', ''), '_', ' ')";
    let kind = case("known.key", &[KINDS], "known.key");
    let zone = case("lower(trim(form.name))", &[ZONES], "''");
    let modifier = case(
        "modifier.value",
        &[MATERIAL_CONDITIONS, REQUIREMENTS, TOLERANCE_MODIFIERS],
        "' ' || replace(modifier.value, '_', ' ')",
    );
    let sized = case("sized.modifier_type", &[SIZED_DATUM_MODIFIERS], "'['");
    let datum_modifier = case(
        "modifier.value",
        &[REQUIREMENTS, DATUM_MODIFIERS],
        &format!("coalesce('[' || {words} || ']', {sized})"),
    );
    let condition = case("modified.modifier", &[MATERIAL_CONDITIONS], "NULL");
    fill(
        include_str!("frame.sql"),
        &[
            ("kind_symbol", &kind),
            ("zone_symbol", &zone),
            ("modifier_symbol", &modifier),
            ("datum_modifier_symbol", &datum_modifier),
            ("condition_symbol", &condition),
        ],
    )
}

fn case(name: &str, tables: &[Symbols], otherwise: &str) -> String {
    let arm =
        |&(name, symbol): &(&str, &str)| format!("WHEN {} THEN {}", literal(name), literal(symbol));
    let arms = join(tables.iter().copied().flatten().map(arm), " ");
    format!("CASE {name} {arms} ELSE {otherwise} END")
}
