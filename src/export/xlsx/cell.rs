//! A value as Excel can hold it.

use std::borrow::Cow;

use rusqlite::types::ValueRef;

use crate::Value;

/// Excel keeps 15 digits of a number.
const EXACT_INTEGERS: u64 = 10_u64.pow(15);

/// The most UTF-16 units in a cell.
const MAX_TEXT: usize = 32_767;

const CUT_MARK: &str = " [cut]";

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Cell<'a> {
    Empty,
    Boolean(bool),
    Number(f64),
    /// It is written as a string, so Excel never runs it as a formula.
    Text(Cow<'a, str>),
}

impl Cell<'_> {
    fn integer(integer: i64) -> Self {
        if integer.unsigned_abs() < EXACT_INTEGERS {
            Self::Number(integer as f64)
        } else {
            Self::Text(integer.to_string().into())
        }
    }

    fn bytes(bytes: &[u8]) -> Self {
        Self::Text(bytes.iter().map(|byte| format!("{byte:02X}")).collect())
    }

    /// 1 and 0 as TRUE and FALSE.
    pub fn into_boolean(self) -> Self {
        match self {
            Self::Number(1.0) => Self::Boolean(true),
            Self::Number(0.0) => Self::Boolean(false),
            other => other,
        }
    }
}

impl<'a> From<ValueRef<'a>> for Cell<'a> {
    fn from(value: ValueRef<'a>) -> Self {
        match value {
            ValueRef::Null => Self::Empty,
            ValueRef::Integer(integer) => Self::integer(integer),
            ValueRef::Real(real) => Self::Number(real),
            ValueRef::Text(text) => Self::Text(String::from_utf8_lossy(text)),
            ValueRef::Blob(bytes) => Self::bytes(bytes),
        }
    }
}

impl<'a> From<&'a Value> for Cell<'a> {
    fn from(value: &'a Value) -> Self {
        match value {
            Value::Null => Self::Empty,
            Value::Integer(integer) => Self::integer(*integer),
            Value::Real(real) => Self::Number(*real),
            Value::Text(text) => Self::Text(text.into()),
            Value::Blob(bytes) => Self::bytes(bytes),
        }
    }
}

/// The first `count` values of a row.
pub(super) fn cells_of<'a>(
    row: &'a rusqlite::Row<'_>,
    count: usize,
) -> rusqlite::Result<Vec<Cell<'a>>> {
    (0..count)
        .map(|index| row.get_ref(index).map(Cell::from))
        .collect()
}

/// As much of `text` as a cell holds, with a mark at its end, if the whole does not fit.
pub(super) fn cut_to_fit(text: &str) -> Option<String> {
    let is_too_long = text.len() > MAX_TEXT && start_of(text, MAX_TEXT).len() < text.len();
    is_too_long.then(|| [start_of(text, MAX_TEXT - CUT_MARK.len()), CUT_MARK].concat())
}

/// The longest start of `text` with at most this many UTF-16 units, in which Excel counts.
pub(super) fn start_of(text: &str, units: usize) -> &str {
    let mut used = 0;
    let end = text.find(|character: char| {
        used += character.len_utf16();
        used > units
    });
    &text[..end.unwrap_or(text.len())]
}
