//! The values that EXPRESS expressions work on.
//!
//! Every value is immutable once it is shared. An assignment to a part of one copies it first, so no
//! function can change its arguments or the stored data, and its result may be remembered.

mod aggregate;
mod logical;
mod text;

use std::convert::Infallible;
use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::FxBuildHasher;

use crate::resolve::model::{AggregateKind, TypeId};
pub(super) use aggregate::Aggregate;
pub(super) use logical::Logical;
pub(super) use text::{Prefix, Text};

#[derive(Debug, Clone, Default)]
pub(super) enum Value {
    /// `?`
    #[default]
    Indeterminate,
    Logical(Logical, Tag),
    Integer(i64, Tag),
    Real(f64, Tag),
    Text(Rc<Text>, Tag),
    /// A `0` or `1` for each bit.
    Binary(Rc<String>, Tag),
    /// An item of an enumeration.
    Item(Symbol, Tag),
    /// An instance in the database, by its `_id`.
    Stored(i64, LayoutId),
    Constructed(Rc<Constructed>),
    Aggregate(Rc<Aggregate>, Tag),
}

/// The defined type of a value, if it has one. It is half the size of an `Option<TypeId>`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Tag(u32);

/// An interned identifier, the same in any letter case.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Symbol(pub u32);

/// Stands for a combination of entities, and the order of their attributes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct LayoutId(pub u32);

/// An instance that an entity constructor made.
#[derive(Debug, Clone)]
pub(super) struct Constructed {
    pub layout: LayoutId,
    /// One for each slot of the layout.
    pub values: Vec<Value>,
    pub size: Size,
}

/// How much a value holds, counting what is nested in it. The evaluator limits both measures.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Size {
    pub values: u32,
    pub depth: u32,
}

impl Tag {
    pub const NONE: Self = Self(u32::MAX);

    pub fn of(ty: TypeId) -> Self {
        Self(ty.0)
    }

    pub fn get(self) -> Option<TypeId> {
        (self != Self::NONE).then_some(TypeId(self.0))
    }
}

impl Size {
    pub fn of(values: &[Value]) -> Self {
        let mut size = Self::default();
        values.iter().for_each(|value| size.add(value));
        size
    }

    pub fn add(&mut self, value: &Value) {
        let inner = value.size();
        self.values = self.values.saturating_add(inner.values).saturating_add(1);
        self.depth = self.depth.max(inner.depth + 1);
    }

    /// The depth stays, as an upper bound.
    pub fn subtract(&mut self, value: &Value) {
        self.values = (self.values.saturating_sub(value.size().values)).saturating_sub(1);
    }
}

impl Value {
    pub fn integer(integer: impl TryInto<i64>) -> Self {
        let integer = integer.try_into().ok();
        integer.map_or(Self::Indeterminate, |it| Self::Integer(it, Tag::NONE))
    }

    /// EXPRESS has no infinity and no NaN, so a calculation that gives one has no result.
    pub fn real(real: f64) -> Self {
        if real.is_finite() {
            Self::Real(real, Tag::NONE)
        } else {
            Self::Indeterminate
        }
    }

    pub fn text(text: impl Into<Box<str>>) -> Self {
        Self::Text(Rc::new(Text::plain(text.into())), Tag::NONE)
    }

    pub fn binary(bits: String) -> Self {
        Self::Binary(Rc::new(bits), Tag::NONE)
    }

    pub fn collection(kind: AggregateKind, elements: Vec<Self>) -> Self {
        Aggregate::new(Some(kind), elements).into()
    }

    pub fn constructed(layout: LayoutId, values: Vec<Self>) -> Self {
        Self::Constructed(Rc::new(Constructed {
            layout,
            size: Size::of(&values),
            values,
        }))
    }

    /// Each call of a constructor makes an instance of its own, even where the result is remembered.
    pub fn into_new_instance(self) -> Self {
        match self {
            Self::Constructed(instance) => {
                Self::Constructed(Rc::new(Constructed::clone(&instance)))
            }
            _ => self,
        }
    }

    pub fn exists(&self) -> bool {
        !matches!(self, Self::Indeterminate)
    }

    /// Anything but a logical value counts as UNKNOWN.
    pub fn truth(&self) -> Logical {
        match self {
            Self::Logical(logical, _) => *logical,
            _ => Logical::Unknown,
        }
    }

    pub fn as_real(&self) -> Option<f64> {
        match *self {
            Self::Integer(integer, _) => Some(integer as f64),
            Self::Real(real, _) => Some(real),
            _ => None,
        }
    }

    /// A whole real counts too, as schemas use the results of `/` as indexes.
    pub fn as_integer(&self) -> Option<i64> {
        match *self {
            Self::Integer(integer, _) => Some(integer),
            Self::Real(real, _) if real as i64 as f64 == real => Some(real as i64),
            _ => None,
        }
    }

    pub fn as_text(&self) -> Option<&str> {
        match self {
            Self::Text(text, _) => Some(text),
            _ => None,
        }
    }

    pub fn as_aggregate(&self) -> Option<&Aggregate> {
        match self {
            Self::Aggregate(aggregate, _) => Some(aggregate),
            _ => None,
        }
    }

    /// `None` unless it is an entity instance.
    pub fn layout(&self) -> Option<LayoutId> {
        match self {
            Self::Stored(_, layout) => Some(*layout),
            Self::Constructed(constructed) => Some(constructed.layout),
            _ => None,
        }
    }

    pub fn tag(&self) -> Tag {
        match self {
            Self::Logical(_, tag)
            | Self::Integer(_, tag)
            | Self::Real(_, tag)
            | Self::Text(_, tag)
            | Self::Binary(_, tag)
            | Self::Item(_, tag)
            | Self::Aggregate(_, tag) => *tag,
            Self::Indeterminate | Self::Stored(..) | Self::Constructed(_) => Tag::NONE,
        }
    }

    pub fn tagged(mut self, ty: TypeId) -> Self {
        match &mut self {
            Self::Logical(_, tag)
            | Self::Integer(_, tag)
            | Self::Real(_, tag)
            | Self::Text(_, tag)
            | Self::Binary(_, tag)
            | Self::Item(_, tag)
            | Self::Aggregate(_, tag) => *tag = Tag::of(ty),
            Self::Indeterminate | Self::Stored(..) | Self::Constructed(_) => {}
        }
        self
    }

    /// A string counts as the number of values that would take the same memory.
    pub fn size(&self) -> Size {
        let of_bytes = |bytes: usize| Size {
            values: u32::try_from(bytes / size_of::<Self>()).unwrap_or(u32::MAX),
            depth: 0,
        };
        match self {
            Self::Text(text, _) => of_bytes(text.len()),
            Self::Binary(bits, _) => of_bytes(bits.len()),
            Self::Aggregate(aggregate, _) => aggregate.size(),
            Self::Constructed(constructed) => constructed.size,
            _ => Size::default(),
        }
    }

    /// Instance equality, `:=:`. Values of unlike kinds, as a select may hold, are unequal.
    #[inline]
    pub fn same(&self, other: &Self) -> Logical {
        match (self, other) {
            (Self::Stored(a, _), Self::Stored(b, _)) => (a == b).into(),
            _ => self.same_unless_stored(other),
        }
    }

    fn same_unless_stored(&self, other: &Self) -> Logical {
        match (self, other) {
            (Self::Indeterminate, _) | (_, Self::Indeterminate) => return Logical::Unknown,
            (Self::Logical(a, _), Self::Logical(b, _)) => a == b,
            (Self::Integer(a, _), Self::Integer(b, _)) => a == b,
            (Self::Integer(..) | Self::Real(..), _) => self.as_real() == other.as_real(),
            (Self::Text(a, _), Self::Text(b, _)) => a.matches(b),
            (Self::Binary(a, _), Self::Binary(b, _)) => a == b,
            (Self::Item(a, _), Self::Item(b, _)) => a == b,
            (Self::Constructed(a), Self::Constructed(b)) => Rc::ptr_eq(a, b),
            (Self::Aggregate(a, _), Self::Aggregate(b, _)) => {
                let Ok(same) = a.compare(b, |a, b| Ok::<_, Infallible>(a.same(b)));
                return same;
            }
            _ => false,
        }
        .into()
    }

    /// A hash on which values that are the [`same`](Self::same) agree.
    ///
    /// There is none for `?` and for the names of types, as each compares with many unlike values.
    pub fn identity_hash(&self) -> Option<u64> {
        let hasher = FxBuildHasher;
        Some(match self {
            Self::Indeterminate => return None,
            Self::Stored(id, _) => hasher.hash_one(id),
            Self::Logical(logical, _) => hasher.hash_one(logical),
            // Adding zero turns -0.0 into 0.0.
            Self::Integer(..) | Self::Real(..) => {
                hasher.hash_one((self.as_real()? + 0.0).to_le_bytes())
            }
            Self::Text(text, _) => hasher.hash_one(text.as_plain()?),
            Self::Binary(bits, _) => hasher.hash_one(bits),
            Self::Item(symbol, _) => hasher.hash_one(symbol),
            Self::Constructed(constructed) => hasher.hash_one(Rc::as_ptr(constructed)),
            // A sum does not depend on the order, and neither does the equality of sets.
            Self::Aggregate(aggregate, _) => aggregate.iter().try_fold(0_u64, |sum, element| {
                Some(sum.wrapping_add(element.identity_hash()?))
            })?,
        })
    }
}

impl From<Logical> for Value {
    fn from(logical: Logical) -> Self {
        Self::Logical(logical, Tag::NONE)
    }
}

impl From<bool> for Value {
    fn from(boolean: bool) -> Self {
        Logical::from(boolean).into()
    }
}

impl From<Aggregate> for Value {
    fn from(aggregate: Aggregate) -> Self {
        Self::Aggregate(Rc::new(aggregate), Tag::NONE)
    }
}
