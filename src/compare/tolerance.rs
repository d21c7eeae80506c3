//! When two reals count as equal.

use super::both::Both;
use super::graph::{Field, Role};
use crate::family::compare::{Frame, Real};

/// No tolerance is finer than this share of a value, which converting between units can lose.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

#[derive(Debug, Clone, Copy)]
pub(super) struct Tolerance {
    /// For lengths, in metres.
    pub length: f64,
    /// For every other real, as a share of its size.
    pub relative: f64,
}

impl Tolerance {
    pub fn reals_agree(&self, old: &Real, new: &Real) -> bool {
        match old.is_length() || new.is_length() {
            true => self.lengths_agree(old.si(), new.si()),
            false => self.ratios_agree(old.si(), new.si(), old.is_geometric || new.is_geometric),
        }
    }

    pub fn origins_agree(&self, old: &Frame, new: &Frame) -> bool {
        (0..3).all(|index| self.lengths_agree(old.origin[index], new.origin[index]))
    }

    pub fn axes_agree(&self, old: &Frame, new: &Frame) -> bool {
        let mut pairs = old.axes.as_flattened().iter().zip(new.axes.as_flattened());
        pairs.all(|(&old, &new)| self.ratios_agree(old, new, true))
    }

    /// Puts a real on a scale where those that agree lie no more than about 1 apart.
    pub fn scaled(&self, real: &Real) -> f64 {
        let value = real.si();
        match (real.is_length(), real.is_geometric) {
            (true, _) => self.scaled_length(value),
            (false, true) => self.scaled_ratio(value),
            (false, false) if value == 0.0 => 0.0,
            (false, false) => {
                value.signum() * value.abs().log2() / 2.0 / self.relative.max(ROUNDING)
            }
        }
    }

    pub fn scaled_length(&self, metres: f64) -> f64 {
        metres / self.length.max(1e-12)
    }

    pub fn scaled_ratio(&self, ratio: f64) -> f64 {
        let compressed = if ratio.abs() > 1.0 {
            ratio.signum() * (1.0 + ratio.abs().ln())
        } else {
            ratio
        };
        compressed / self.relative.max(ROUNDING)
    }

    fn lengths_agree(&self, old: f64, new: f64) -> bool {
        within(old, new, self.length + ROUNDING * old.abs().max(new.abs()))
    }

    fn ratios_agree(&self, old: f64, new: f64, is_geometric: bool) -> bool {
        let least_size = if is_geometric { 1.0 } else { 0.0 };
        let size = old.abs().max(new.abs()).max(least_size);
        within(old, new, self.relative.max(ROUNDING) * size)
    }
}

/// A value that has overflowed in conversion agrees with nothing but itself.
fn within(old: f64, new: f64, margin: f64) -> bool {
    old.to_bits() == new.to_bits() || (margin.is_finite() && (old - new).abs() <= margin)
}

/// Whether two instances state one kind of quantity in different ways. Then only the amount counts.
pub(super) fn is_converted(contents: Both<&[Field<'_>]>) -> bool {
    let states_unit = contents.map(|fields| fields.iter().any(|it| it.role == Some(Role::Unit)));
    let first_real = |field: &Field<'_>| {
        field
            .value
            .real()
            .or_else(|| field.value.items().first()?.real())
    };
    let units = contents.map(|fields| {
        fields
            .iter()
            .filter_map(first_real)
            .find_map(|Real { unit, .. }| unit)
    });
    units.transpose().is_some_and(|Both { old, new }| {
        let is_same_size = (old.factor, old.offset) == (new.factor, new.offset);
        old.dimensions == new.dimensions && !(is_same_size && states_unit.are_equal())
    })
}
