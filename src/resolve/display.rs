//! Writes resolved types as EXPRESS.

use std::fmt;

use super::model::{Aggregate, AggregateKind, Model, Named, Type, Width};

impl Model {
    /// A type as a schema would write it, such as `SET [1:?] OF product_context`.
    pub(crate) fn display<'a>(&'a self, ty: &'a Type) -> impl fmt::Display + 'a {
        Written { model: self, ty }
    }
}

struct Written<'a> {
    model: &'a Model,
    ty: &'a Type,
}

impl fmt::Display for Written<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.ty {
            Type::Integer => f.write_str("INTEGER"),
            Type::Real => f.write_str("REAL"),
            Type::Number => f.write_str("NUMBER"),
            Type::Boolean => f.write_str("BOOLEAN"),
            Type::Logical => f.write_str("LOGICAL"),
            Type::String(width) => write_sized(f, "STRING", *width),
            Type::Binary(width) => write_sized(f, "BINARY", *width),
            Type::Named(Named::Entity(id)) => f.write_str(&self.model[*id].name),
            Type::Named(Named::Type(id)) => f.write_str(&self.model[*id].name),
            Type::Aggregate(aggregate) => write_aggregate(f, self.model, aggregate),
            Type::GenericEntity => f.write_str("GENERIC_ENTITY"),
            Type::Generic => f.write_str("GENERIC"),
        }
    }
}

fn write_sized(f: &mut fmt::Formatter<'_>, keyword: &str, width: Option<Width>) -> fmt::Result {
    match width {
        None => f.write_str(keyword),
        Some(Width { size, fixed: false }) => write!(f, "{keyword}({size})"),
        Some(Width { size, fixed: true }) => write!(f, "{keyword}({size}) FIXED"),
    }
}

fn write_aggregate(
    f: &mut fmt::Formatter<'_>,
    model: &Model,
    aggregate: &Aggregate,
) -> fmt::Result {
    let keyword = match aggregate.kind {
        AggregateKind::Array => "ARRAY",
        AggregateKind::List => "LIST",
        AggregateKind::Set => "SET",
        AggregateKind::Bag => "BAG",
    };
    let [lower, upper] = [aggregate.bounds.lower, aggregate.bounds.upper]
        .map(|bound| bound.map_or_else(|| "?".to_owned(), |bound| bound.to_string()));
    let optional = if aggregate.optional { "OPTIONAL " } else { "" };
    let unique = if aggregate.unique { "UNIQUE " } else { "" };
    write!(
        f,
        "{keyword} [{lower}:{upper}] OF {optional}{unique}{}",
        model.display(&aggregate.element)
    )
}
