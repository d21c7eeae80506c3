//! One view of a value, whether it comes from a Part 21 file or from a database.

use crate::codec::{Datum, Items};
use crate::part21::{self, List};

pub(super) trait WrittenValue<'a>: Copy {
    type Items: ExactSizeIterator<Item = Self>;

    fn view(self) -> Written<'a, Self::Items>;
}

pub(super) enum Written<'a, Items> {
    Unset,
    Integer(i64),
    Real(f64),
    Text(&'a str),
    /// A string with the escapes of Part 21 still in it.
    Escaped(&'a str),
    /// Anything written bare, whose letter case does not matter.
    Word(&'a str),
    Reference(i64),
    List(Items),
    Typed(&'a str, Items),
}

impl<'a> WrittenValue<'a> for part21::Value<'a> {
    type Items = List<'a>;

    fn view(self) -> Written<'a, List<'a>> {
        match self {
            Self::Unset | Self::Derived => Written::Unset,
            Self::Number(number) => match number.to_integer() {
                Some(integer) => Written::Integer(integer),
                None => Written::Real(number.to_real()),
            },
            Self::String(literal) => Written::Escaped(literal),
            Self::Enumeration(word) | Self::Other(word) | Self::Binary(word) => Written::Word(word),
            Self::Reference(number) => Written::Reference(number),
            Self::List(items) => Written::List(items),
            Self::Typed(keyword, parameters) => Written::Typed(keyword, parameters),
        }
    }
}

impl<'a> WrittenValue<'a> for Datum<'a> {
    type Items = Items<'a>;

    fn view(self) -> Written<'a, Items<'a>> {
        match self {
            Self::Unset | Self::Derived => Written::Unset,
            Self::Integer(integer) => Written::Integer(integer),
            Self::Real(real) => Written::Real(real.get()),
            Self::String(text) => Written::Text(text),
            Self::Logical(Some(true)) => Written::Word("t"),
            Self::Logical(Some(false)) => Written::Word("f"),
            Self::Logical(None) => Written::Word("u"),
            Self::Enumeration(word) | Self::Other(word) | Self::Binary(word) => Written::Word(word),
            Self::Reference(id) => Written::Reference(id),
            Self::Aggregate(items) => Written::List(items),
            Self::Typed(typed) => Written::Typed(typed.keyword, typed.parameters),
        }
    }
}
