//! A unit of measure, by its size in SI units.

use crate::family::si::{PREFIXES, UNITS};

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Unit {
    /// Empty for a unit that the file does not state.
    pub symbol: String,
    pub factor: f64,
    /// What to add after multiplying by the factor.
    pub offset: f64,
    /// The exponents of the base units of SI.
    pub dimensions: [f64; 7],
}

impl Unit {
    /// The SI unit with these enumeration items, such as `milli` and `metre`.
    pub fn si(prefix: Option<&str>, name: &str) -> Option<Self> {
        let &(_, symbol, dimensions) = UNITS.iter().find(|unit| unit.0 == name)?;
        let (_, prefix, power) = match prefix {
            Some(prefix) => *PREFIXES.iter().find(|known| known.0 == prefix)?,
            None => ("", "", 0),
        };
        let power = match name {
            "square_metre" => 2 * power,
            "cubic_metre" => 3 * power,
            "gram" => power - 3,
            _ => power,
        };
        Some(Self {
            symbol: format!("{prefix}{symbol}"),
            factor: 10f64.powi(power),
            offset: if name == "degree_celsius" {
                273.15
            } else {
                0.0
            },
            dimensions: dimensions.map(f64::from),
        })
    }

    /// What a length is taken to be in where its file does not say.
    pub fn assumed_length(metres: f64) -> Self {
        Self {
            symbol: String::new(),
            factor: metres,
            offset: 0.0,
            dimensions: [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
        }
    }

    /// The product of units, each to a power.
    pub fn product(mut factors: Vec<(&Self, f64)>) -> Self {
        factors.sort_by_key(|&(unit, exponent)| (exponent < 0.0, &unit.symbol));
        let mut product = Self {
            symbol: String::new(),
            factor: 1.0,
            offset: 0.0,
            dimensions: [0.0; 7],
        };
        for (unit, exponent) in factors {
            product.factor *= unit.factor.powf(exponent);
            for (sum, dimension) in product.dimensions.iter_mut().zip(unit.dimensions) {
                *sum += dimension * exponent;
            }
            product.symbol += match (product.symbol.is_empty(), exponent < 0.0) {
                (true, true) => "1/",
                (true, false) => "",
                (false, true) => "/",
                (false, false) => "*",
            };
            product.symbol += &unit.symbol;
            if exponent.abs() != 1.0 {
                product.symbol += &format!("^{}", exponent.abs());
            }
        }
        product
    }

    pub fn is_length(&self) -> bool {
        self.dimensions == [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
    }
}
