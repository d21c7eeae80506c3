//! What validation needs to know of a value, whether it was just parsed or is stored.

use super::record::{Datum, Items, Real};
use crate::part21::number::Number;
use crate::part21::{List, Value, string};

/// A value as Part 21 would write it.
pub(super) trait Parameter<'a>: Copy {
    type Items: ExactSizeIterator<Item = Self> + Copy;

    fn form(self) -> Form<'a, Self::Items>;

    /// Whether it is a number that is written as an integer and fits 64 bits.
    fn is_integer(self) -> bool;

    /// Whether it is a number with no fraction, however it is written.
    fn is_whole(self) -> bool;

    /// The length of a string.
    fn characters(self) -> usize;

    /// In Part 21 syntax.
    fn text(self) -> String;
}

pub(super) enum Form<'a, Items> {
    Unset,
    Derived,
    Number,
    /// It has at most this many characters.
    String(usize),
    /// An enumeration item or a truth value, in either case.
    Item(&'a str),
    Binary(&'a str),
    /// The instance's number in its file.
    Reference(i64),
    List(Items),
    Typed(&'a str, Items),
    Other(&'a str),
}

/// A stored value or list, with the base that turns its ids back into numbers.
#[derive(Clone, Copy)]
pub(super) struct InFile<T> {
    pub stored: T,
    pub base: i64,
}

impl<'a> Parameter<'a> for Value<'a> {
    type Items = List<'a>;

    #[inline(always)]
    fn form(self) -> Form<'a, List<'a>> {
        match self {
            Self::Unset => Form::Unset,
            Self::Derived => Form::Derived,
            Self::Number(_) => Form::Number,
            // Escapes only make a literal longer than its text.
            Self::String(literal) => Form::String(literal.len()),
            Self::Enumeration(item) => Form::Item(item),
            Self::Binary(digits) => Form::Binary(digits),
            Self::Reference(number) => Form::Reference(number),
            Self::List(items) => Form::List(items),
            Self::Typed(keyword, parameters) => Form::Typed(keyword, parameters),
            Self::Other(text) => Form::Other(text),
        }
    }

    fn is_integer(self) -> bool {
        matches!(self, Self::Number(number) if number.to_integer().is_some())
    }

    fn is_whole(self) -> bool {
        matches!(self, Self::Number(number) if number.to_real().fract() == 0.0)
    }

    fn characters(self) -> usize {
        let mut text = String::new();
        if let Self::String(literal) = self {
            string::unescape(literal, None, &mut text);
        }
        text.chars().count()
    }

    fn text(self) -> String {
        self.to_text(None)
    }
}

impl<'a> Parameter<'a> for InFile<Datum<'a>> {
    type Items = InFile<Items<'a>>;

    #[inline(always)]
    fn form(self) -> Form<'a, Self::Items> {
        let base = self.base;
        let list = |stored| InFile { stored, base };
        match self.stored {
            Datum::Unset => Form::Unset,
            Datum::Derived => Form::Derived,
            Datum::Integer(_) | Datum::Real(_) => Form::Number,
            Datum::String(text) => Form::String(text.len()),
            Datum::Binary(digits) => Form::Binary(digits),
            Datum::Logical(Some(true)) => Form::Item("T"),
            Datum::Logical(Some(false)) => Form::Item("F"),
            Datum::Logical(None) => Form::Item("U"),
            Datum::Enumeration(item) => Form::Item(item),
            Datum::Reference(id) => Form::Reference(id.wrapping_sub(base)),
            Datum::Typed(typed) => Form::Typed(typed.keyword, list(typed.parameters)),
            Datum::Aggregate(items) => Form::List(list(items)),
            Datum::Other(text) => Form::Other(text),
        }
    }

    fn is_integer(self) -> bool {
        match self.stored {
            // `-0` is kept as digits.
            Datum::Real(Real::Digits(digits)) => {
                Number::parse(digits).is_some_and(|it| it.to_integer().is_some())
            }
            other => matches!(other, Datum::Integer(_)),
        }
    }

    fn is_whole(self) -> bool {
        self.stored.as_real().is_some_and(|it| it.fract() == 0.0)
    }

    fn characters(self) -> usize {
        self.stored.as_str().map_or(0, |text| text.chars().count())
    }

    fn text(self) -> String {
        self.stored.to_text(self.base)
    }
}

impl<'a> Iterator for InFile<Items<'a>> {
    type Item = InFile<Datum<'a>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        Some(InFile {
            stored: self.stored.next()?,
            base: self.base,
        })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.stored.size_hint()
    }
}

impl ExactSizeIterator for InFile<Items<'_>> {}
