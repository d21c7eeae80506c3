//! The usual value of an attribute, worked out once for each type of instance.

use std::ops::RangeInclusive;

use crate::mapping::{Mapping, Shape, Storage, TableId};
use crate::resolve::model::{Aggregate, AggregateKind, AttributeId, EntityId, TypeId};

/// A form of value that is both valid for an attribute and simple to store. A value of any other
/// form may be valid too, but only the validator can tell.
#[derive(Debug)]
pub(crate) enum Expected {
    Text {
        most_bytes: u64,
    },
    Real,
    Integer,
    Boolean,
    /// One of these items of an enumeration, which are in lower case.
    Item(Vec<String>),
    Reference(Referent),
    /// A list of numbers, or of lists of them, which is stored as JSON.
    Numbers {
        sizes: RangeInclusive<i64>,
        element: Box<Self>,
    },
    References(References),
    /// The attribute has no such form.
    Nothing,
}

/// What a reference must lead to.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Referent {
    Entity(EntityId),
    Select(TypeId),
}

/// A flat list of references, which has a link table with no columns for values.
#[derive(Debug)]
pub(crate) struct References {
    pub referent: Referent,
    pub sizes: RangeInclusive<i64>,
    pub is_unique: bool,
    pub table: TableId,
    pub has_target_type: bool,
}

impl Expected {
    /// For an attribute that is neither derived nor redeclared with another type.
    pub fn of(mapping: &Mapping, attribute: AttributeId) -> Self {
        let shape = mapping.shape(&mapping.model[attribute].ty);
        let expected = match (&mapping[attribute].storage, shape) {
            (Storage::Value(_), _) => Self::in_one_cell(mapping, shape),
            (Storage::Reference(_), _) => Referent::of(shape).map(Self::Reference),
            (Storage::Link(link), Shape::Aggregate(aggregate))
                if link.positions == 1 && !link.has_values() =>
            {
                Referent::of(mapping.shape(&aggregate.element)).map(|referent| {
                    Self::References(References {
                        referent,
                        sizes: sizes(aggregate),
                        is_unique: is_unique(aggregate),
                        table: link.id,
                        has_target_type: link.has_target_type,
                    })
                })
            }
            _ => None,
        };
        expected.unwrap_or(Self::Nothing)
    }

    fn in_one_cell(mapping: &Mapping, shape: Shape<'_>) -> Option<Self> {
        Some(match shape {
            Shape::String(None) => Self::Text {
                most_bytes: u64::MAX,
            },
            Shape::String(Some(width)) if !width.fixed => Self::Text {
                most_bytes: width.size,
            },
            Shape::Real => Self::Real,
            Shape::Integer => Self::Integer,
            Shape::Boolean | Shape::Logical => Self::Boolean,
            Shape::Enumeration(enumeration) => Self::Item(
                enumeration
                    .items
                    .iter()
                    .map(|item| item.to_ascii_lowercase())
                    .collect(),
            ),
            Shape::Aggregate(aggregate)
                if !is_unique(aggregate)
                    && matches!(mapping.innermost(shape).1, Shape::Real | Shape::Integer) =>
            {
                Self::Numbers {
                    sizes: sizes(aggregate),
                    element: Box::new(Self::in_one_cell(
                        mapping,
                        mapping.shape(&aggregate.element),
                    )?),
                }
            }
            _ => return None,
        })
    }
}

impl Referent {
    fn of(shape: Shape<'_>) -> Option<Self> {
        match shape {
            Shape::Entity(entity) => entity.map(Self::Entity),
            Shape::Select(select) => select.map(Self::Select),
            _ => None,
        }
    }

    pub fn shape(self) -> Shape<'static> {
        match self {
            Self::Entity(entity) => Shape::Entity(Some(entity)),
            Self::Select(select) => Shape::Select(Some(select)),
        }
    }
}

fn sizes(aggregate: &Aggregate) -> RangeInclusive<i64> {
    let (least, most) = aggregate.sizes();
    least..=most.unwrap_or(i64::MAX)
}

fn is_unique(aggregate: &Aggregate) -> bool {
    aggregate.unique || aggregate.kind == AggregateKind::Set
}
