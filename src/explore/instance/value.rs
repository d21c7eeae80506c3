//! An attribute's value, for programs and for people.

use crate::mapping::Mapping;
use crate::reader::{Datum, Items};
use crate::resolve::model::Named;

/// The value of an attribute. One that does not fit its attribute is as the file wrote it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum AttributeValue {
    /// `$`
    Unset,
    /// `*`: a subtype derives it.
    Derived,
    /// An INTEGER, or a NUMBER that was written as one.
    Integer(i64),
    /// A REAL, or any other NUMBER.
    Real(f64),
    /// A STRING, with its escapes decoded.
    String(String),
    /// A BINARY as hexadecimal digits, of which the first counts the unused bits.
    Binary(String),
    /// A BOOLEAN or a LOGICAL. `None` is UNKNOWN.
    Logical(Option<bool>),
    /// An item of an enumeration, in lower case.
    Enumeration(String),
    /// The `_id` of an instance, which may be missing.
    Reference(i64),
    /// A value of a select, after the name of its type as SQL has it, such as `length_measure`.
    Typed(String, Box<AttributeValue>),
    /// An ARRAY, LIST, SET or BAG.
    Aggregate(Vec<AttributeValue>),
    /// Text that is no Part 21 value, such as `-1.#IND`.
    Unreadable(String),
}

impl AttributeValue {
    pub(super) fn new(mapping: &Mapping, value: Datum<'_>, base: i64) -> Self {
        let inner = |value| Self::new(mapping, value, base);
        match value {
            Datum::Unset => Self::Unset,
            Datum::Derived => Self::Derived,
            Datum::Integer(integer) => Self::Integer(integer),
            Datum::Real(real) => Self::Real(real.get()),
            Datum::String(text) => Self::String(text.to_owned()),
            Datum::Binary(digits) => Self::Binary(digits.to_owned()),
            Datum::Logical(truth) => Self::Logical(truth),
            Datum::Enumeration(item) => Self::Enumeration(item.to_owned()),
            Datum::Reference(id) => Self::Reference(id),
            Datum::Aggregate(items) => Self::Aggregate(items.map(inner).collect()),
            Datum::Typed(typed) if typed.parameters.len() == 1 => {
                let name = typed.ty.map(|ty| mapping.name(Named::Type(ty)).to_owned());
                let name = name.unwrap_or_else(|| typed.keyword.to_ascii_lowercase());
                Self::Typed(name, Box::new(inner(typed.value())))
            }
            Datum::Typed(_) | Datum::Other(_) => Self::Unreadable(value.to_text(base)),
        }
    }
}

/// Appends a value as Part 21 writes it, but with no escapes, and with a space after each comma.
pub(super) fn write_plainly(value: Datum<'_>, base: i64, out: &mut String) {
    match value {
        Datum::String(text) => out.extend(["'", text, "'"]),
        Datum::Aggregate(items) => write_list(items, base, out),
        Datum::Typed(typed) => {
            out.push_str(typed.keyword);
            write_list(typed.parameters, base, out);
        }
        _ => value.write(base, out),
    }
}

fn write_list(items: Items<'_>, base: i64, out: &mut String) {
    out.push('(');
    for (index, item) in items.enumerate() {
        out.extend((index > 0).then_some(", "));
        write_plainly(item, base, out);
    }
    out.push(')');
}
