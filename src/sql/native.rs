//! The type of each column in formats that have more types than SQLite: Parquet, PostgreSQL, Excel.
//!
//! Types follow from the schema and never from the data, so that all exports of a schema agree.

use crate::mapping::{Mapping, Role, Shape};
use crate::resolve::model::AttributeId;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum NativeType {
    Scalar(Scalar),
    /// JSON arrays, nested this deep.
    List(Scalar, usize),
    /// A number in some rows and text in others.
    Mixed,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scalar {
    Boolean,
    /// 1, 0 or `unknown`.
    Logical,
    Integer,
    Real,
    /// An integer or a real.
    Number,
    Text,
}

impl NativeType {
    pub const BOOLEAN: Self = Self::Scalar(Scalar::Boolean);
    pub const INTEGER: Self = Self::Scalar(Scalar::Integer);
    pub const REAL: Self = Self::Scalar(Scalar::Real);
    pub const TEXT: Self = Self::Scalar(Scalar::Text);

    /// The type of a column of an entity's table, view or link table. Only `_id` has no attribute.
    pub fn of_column(mapping: &Mapping, attribute: Option<AttributeId>, role: Role) -> Self {
        match (attribute, role) {
            (Some(attribute), Role::Value) => {
                Self::of_value(mapping, mapping.shape(&mapping.model[attribute].ty))
            }
            (_, Role::Type | Role::TargetType) => Self::TEXT,
            _ => Self::INTEGER,
        }
    }

    fn of_value(mapping: &Mapping, shape: Shape<'_>) -> Self {
        match mapping.innermost(shape) {
            // A list of a select is a link table, whose rows have one value each.
            (_, Shape::Select(Some(select))) => {
                let mut members = mapping.members(select).types.iter();
                if members.all(|&member| Scalar::of(mapping.shape_of(member)) == Scalar::Text) {
                    Self::TEXT
                } else {
                    Self::Mixed
                }
            }
            (_, Shape::Select(None)) => Self::Mixed,
            (0, shape) => Self::Scalar(Scalar::of(shape)),
            (depth, shape) => Self::List(Scalar::of(shape), depth),
        }
    }

    /// The type of a column that is known only by how a STRICT table declares it.
    pub fn of_declared(declared: &str) -> Self {
        match declared {
            "INTEGER" => Self::INTEGER,
            "REAL" => Self::REAL,
            "TEXT" => Self::TEXT,
            _ => Self::Mixed,
        }
    }

    /// The type of a report's column, since all reports use a name for one kind of thing.
    ///
    /// Any value can be written as text, so a name that is missing here loses nothing. A test
    /// fails if such a column has numbers.
    pub fn of_report_column(name: &str) -> Self {
        let has_suffix = |suffixes: &[&str]| suffixes.iter().any(|suffix| name.ends_with(suffix));
        match name {
            "value" | "value_si" => Self::Mixed,
            "inherited" => Self::BOOLEAN,
            "unit_si" => Self::TEXT,
            // Each of these is the `_id` of an instance.
            "_id" | "body" | "child" | "definition" | "face" | "group_id" | "item" | "parent"
            | "storey_id" | "usage" => Self::INTEGER,
            "edges" | "faces" | "instances" | "level" | "line" | "pos" | "problems" | "solids"
            | "step_id" | "version" => Self::INTEGER,
            "magnitude" | "nominal" => Self::REAL,
            _ if name.starts_with("is_") => Self::BOOLEAN,
            _ if has_suffix(&["file_id"]) => Self::INTEGER,
            _ if has_suffix(&["_m", "_mm", "_mm2", "_mm3", "_kg", "_si"]) => Self::REAL,
            _ if has_suffix(&["quantity", "_bound", "_limit"]) => Self::REAL,
            _ if has_suffix(&["_axis"]) => Self::List(Scalar::Real, 1),
            _ => Self::TEXT,
        }
    }
}

impl Scalar {
    fn of(shape: Shape<'_>) -> Self {
        match shape {
            Shape::Boolean => Self::Boolean,
            Shape::Logical => Self::Logical,
            Shape::Integer => Self::Integer,
            Shape::Real => Self::Real,
            Shape::Number => Self::Number,
            _ => Self::Text,
        }
    }
}
