//! The SI units and prefixes, which both families name alike, and the SQL that converts by them.
//!
//! Each function takes SQL expressions and returns one. An argument may be repeated in the result,
//! so it should be a column. Names are as the enumerations of the schemas store them: `square_metre`.

use crate::sql::{join, literal};

/// Each prefix, with its symbol and its power of ten.
pub(crate) const PREFIXES: &[(&str, &str, i32)] = &[
    ("milli", "m", -3),
    ("centi", "c", -2),
    ("kilo", "k", 3),
    ("deci", "d", -1),
    ("micro", "µ", -6),
    ("nano", "n", -9),
    ("pico", "p", -12),
    ("femto", "f", -15),
    ("atto", "a", -18),
    ("deca", "da", 1),
    ("hecto", "h", 2),
    ("mega", "M", 6),
    ("giga", "G", 9),
    ("tera", "T", 12),
    ("peta", "P", 15),
    ("exa", "E", 18),
];

/// The exponents of metre, kilogram, second, ampere, kelvin, mole and candela.
pub(crate) type Dimensions = [i8; 7];

/// Each unit, with its symbol and its dimensions.
pub(crate) const UNITS: &[(&str, &str, Dimensions)] = &[
    ("metre", "m", [1, 0, 0, 0, 0, 0, 0]),
    ("square_metre", "m^2", [2, 0, 0, 0, 0, 0, 0]),
    ("cubic_metre", "m^3", [3, 0, 0, 0, 0, 0, 0]),
    ("radian", "rad", [0, 0, 0, 0, 0, 0, 0]),
    ("steradian", "sr", [0, 0, 0, 0, 0, 0, 0]),
    ("gram", "g", [0, 1, 0, 0, 0, 0, 0]),
    ("second", "s", [0, 0, 1, 0, 0, 0, 0]),
    ("ampere", "A", [0, 0, 0, 1, 0, 0, 0]),
    ("kelvin", "K", [0, 0, 0, 0, 1, 0, 0]),
    ("degree_celsius", "°C", [0, 0, 0, 0, 1, 0, 0]),
    ("mole", "mol", [0, 0, 0, 0, 0, 1, 0]),
    ("candela", "cd", [0, 0, 0, 0, 0, 0, 1]),
    ("hertz", "Hz", [0, 0, -1, 0, 0, 0, 0]),
    ("newton", "N", [1, 1, -2, 0, 0, 0, 0]),
    ("pascal", "Pa", [-1, 1, -2, 0, 0, 0, 0]),
    ("joule", "J", [2, 1, -2, 0, 0, 0, 0]),
    ("watt", "W", [2, 1, -3, 0, 0, 0, 0]),
    ("coulomb", "C", [0, 0, 1, 1, 0, 0, 0]),
    ("volt", "V", [2, 1, -3, -1, 0, 0, 0]),
    ("farad", "F", [-2, -1, 4, 2, 0, 0, 0]),
    ("ohm", "Ω", [2, 1, -3, -2, 0, 0, 0]),
    ("siemens", "S", [-2, -1, 3, 2, 0, 0, 0]),
    ("weber", "Wb", [2, 1, -2, -1, 0, 0, 0]),
    ("tesla", "T", [0, 1, -2, -1, 0, 0, 0]),
    ("henry", "H", [2, 1, -2, -2, 0, 0, 0]),
    ("lumen", "lm", [0, 0, 0, 0, 0, 0, 1]),
    ("lux", "lx", [-2, 0, 0, 0, 0, 0, 1]),
    ("becquerel", "Bq", [0, 0, -1, 0, 0, 0, 0]),
    ("gray", "Gy", [2, 0, -2, 0, 0, 0, 0]),
    ("sievert", "Sv", [2, 0, -2, 0, 0, 0, 0]),
];

/// The symbol of an SI unit with its prefix, which may be NULL: `mm^2`, `daN`, `°C`.
pub(crate) fn symbol(prefix: &str, name: &str) -> String {
    let prefixes = PREFIXES
        .iter()
        .map(|&(name, symbol, _)| (name, literal(symbol)));
    format!(
        "(CASE {prefix} {} ELSE coalesce({prefix}, '') END || CASE {name} {} ELSE {name} END)",
        arms(prefixes),
        arms(
            UNITS
                .iter()
                .map(|&(name, symbol, _)| (name, literal(symbol)))
        ),
    )
}

/// The symbol of the unit that [`factor`] converts to: `m^2`, `N`, `kg` for grams and `K` for °C.
pub(crate) fn coherent_symbol(name: &str) -> String {
    let units = UNITS
        .iter()
        .map(|&(name, symbol, _)| (name, literal(coherent(symbol))));
    format!("CASE {name} {} END", arms(units))
}

/// The size of an SI unit in its coherent unit: 1e-6 for mm^2, 1 for kg. NULL if `name` is NULL.
///
/// The prefix of a square or cubic metre applies to the metre, before the power.
pub(crate) fn factor(prefix: &str, name: &str) -> String {
    let prefixes = PREFIXES
        .iter()
        .map(|&(name, _, power)| (name, power.to_string()));
    format!(
        "CAST('1e' || (CASE coalesce({prefix}, '') WHEN '' THEN 0 {} END \
         * CASE {name} WHEN 'square_metre' THEN 2 WHEN 'cubic_metre' THEN 3 ELSE 1 END \
         - 3 * ({name} = 'gram')) AS REAL)",
        arms(prefixes)
    )
}

/// What to add after multiplying by [`factor`]. It does not apply inside a derived unit such as W/°C.
pub(crate) fn offset(name: &str) -> String {
    format!("iif({name} = 'degree_celsius', 273.15, 0)")
}

/// A unit's dimensions as one integer. Those of a product of units are the sum of theirs.
pub(crate) fn dimensions(name: &str) -> String {
    let units = UNITS
        .iter()
        .map(|&(name, _, exponents)| (name, packed(exponents).to_string()));
    format!("CASE {name} {} END", arms(units))
}

/// What [`dimensions`] adds up to for a product of coherent units, written as in `W/m^2/K` or `N*m`.
pub(crate) fn dimensions_of(product: &str) -> Option<i64> {
    let of_factor = |factor: &str| {
        let (factor, sign) = factor
            .strip_prefix('/')
            .map_or((factor, 1), |divisor| (divisor, -1));
        let (symbol, exponent) = factor.split_once('^').unwrap_or((factor, "1"));
        let unit = UNITS.iter().find(|unit| coherent(unit.1) == symbol)?;
        Some(sign * exponent.parse::<i64>().ok()? * packed(unit.2))
    };
    let product = product.replace('/', "*/");
    product
        .split('*')
        .filter(|&factor| factor != "1")
        .map(of_factor)
        .sum()
}

/// The name of a unit that is not an SI one, as engineers write it: `inch` for INCH, `mm` for MILLIMETRE.
pub(crate) fn tidy_name(name: &str) -> String {
    // Only words are put in lower case, because the case of a symbol such as MPa matters.
    format!(
        "CASE WHEN {name} LIKE 'millimet__' OR {name} LIKE 'mm' THEN 'mm' \
         WHEN {name} LIKE 'centimet__' THEN 'cm' \
         WHEN lower({name}) IN ('metre', 'meter') THEN 'm' \
         WHEN {name} LIKE 'kilogram' THEN 'kg' \
         WHEN {name} GLOB '[A-Z][A-Za-z][A-Za-z][A-Za-z]*' THEN lower({name}) \
         ELSE nullif({name}, '') END"
    )
}

/// A converted value without the noise of binary arithmetic, so that 9 mm equals 0.009 m. NULL stays NULL.
pub(crate) fn rounded(value: &str) -> String {
    format!("CASE WHEN {value} NOT NULL THEN CAST(printf('%.15g', {value}) AS REAL) END")
}

fn coherent(symbol: &str) -> &str {
    match symbol {
        "g" => "kg",
        "°C" => "K",
        other => other,
    }
}

/// Two decimal digits for each exponent.
fn packed(exponents: Dimensions) -> i64 {
    (exponents.iter().rev()).fold(0, |packed, &exponent| packed * 100 + i64::from(exponent))
}

/// The arms of a CASE expression, from names and the SQL of their results.
fn arms<'a>(results: impl Iterator<Item = (&'a str, String)>) -> String {
    let arm = |(name, result)| format!("WHEN {} THEN {result}", literal(name));
    join(results.map(arm), " ")
}
