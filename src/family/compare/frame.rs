//! Coordinate systems. Both families write a placement with the same attributes.

use std::array::from_fn;
use std::sync::Arc;

use super::unit::Unit;
use super::values::{Instances, Node, Real, Value};

type Vector = [f64; 3];

const UNIT_AXES: [Vector; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

/// A position and an orientation.
#[derive(Debug, Clone)]
pub(crate) struct Frame {
    /// In metres.
    pub origin: Vector,
    /// The directions of its x, y and z axes, each of length 1.
    pub axes: [Vector; 3],
    /// The unit in which to show its origin.
    pub unit: Option<Arc<Unit>>,
}

impl Frame {
    /// `None` unless `placement` has a cartesian point for its location, and axes that span space.
    pub fn of(model: &dyn Instances, placement: Node) -> Option<Self> {
        let placement = model.read(placement);
        let reals = |holder: &Value, attribute: &str| -> Option<Vec<Real>> {
            let holder = model.read(holder.node()?);
            let items = holder.get(attribute).items();
            let reals = items.iter().map(Value::real).collect::<Option<Vec<_>>>()?;
            matches!(reals.len(), 2 | 3).then_some(reals)
        };
        let vector = |reals: &[Real]| from_fn(|index| reals.get(index).map_or(0.0, Real::si));
        let direction = |attribute, default| match placement.get(attribute) {
            Value::Unset => Some(default),
            given => normalised(vector(&reals(given, "direction_ratios")?)),
        };
        let location = reals(placement.get("location"), "coordinates")?;
        let z = direction("axis", UNIT_AXES[2])?;
        let is_along_x = z[1] == 0.0 && z[2] == 0.0;
        let near_x = direction("ref_direction", UNIT_AXES[usize::from(is_along_x)])?;
        let y = normalised(cross(z, near_x))?;
        Some(Self {
            origin: vector(&location),
            axes: [cross(y, z), y, z],
            unit: location[0].unit.clone(),
        })
    }

    /// Where `inner`, which is given in this frame, lies in the frame around this one.
    pub fn place(&self, inner: &Self) -> Self {
        let turned = |vector: Vector| -> Vector {
            from_fn(|row| dot(self.axes.map(|axis| axis[row]), vector))
        };
        let offset = turned(inner.origin);
        Self {
            origin: from_fn(|index| self.origin[index] + offset[index]),
            axes: inner.axes.map(turned),
            unit: self.unit.clone(),
        }
    }

    pub fn inverse(&self) -> Self {
        Self {
            origin: self.axes.map(|axis| -dot(axis, self.origin)),
            axes: from_fn(|row| self.axes.map(|axis| axis[row])),
            unit: self.unit.clone(),
        }
    }

    /// In metres.
    pub fn distance_to(&self, other: &Self) -> f64 {
        distance(self.origin, other.origin)
    }

    /// The angle, in degrees, of the rotation that takes its axes to those of `other`.
    pub fn angle_to(&self, other: &Self) -> f64 {
        // The arc cosine of the trace would lose half the digits of a small angle.
        let squares = (0..3).map(|axis| distance(self.axes[axis], other.axes[axis]).powi(2));
        let half_sine = (squares.sum::<f64>() / 8.0).sqrt();
        (2.0 * half_sine.min(1.0).asin()).to_degrees()
    }
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    from_fn(|index| {
        a[(index + 1) % 3] * b[(index + 2) % 3] - a[(index + 2) % 3] * b[(index + 1) % 3]
    })
}

fn distance(a: Vector, b: Vector) -> f64 {
    let between = from_fn(|index| a[index] - b[index]);
    dot(between, between).sqrt()
}

fn normalised(vector: Vector) -> Option<Vector> {
    let length = dot(vector, vector).sqrt();
    (length > 1e-12 && length.is_finite()).then(|| vector.map(|component| component / length))
}
