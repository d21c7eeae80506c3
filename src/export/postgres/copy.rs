//! Values in the text format of COPY.

use std::borrow::Cow;

use rusqlite::types::ValueRef;
use serde_json::Value as Json;

use crate::export::json::scalar_of;
use crate::sql::native::{NativeType, Scalar};

/// Encodes the rows of one table, and counts what it has to change.
#[derive(Default)]
pub(super) struct Encoder {
    /// The value at hand as its type spells it, before COPY's own escapes.
    field: String,
    /// Values that are not of their column's type, and became NULL.
    pub misfits: u64,
    /// Texts in which NUL, or bytes that are not UTF-8, became U+FFFD.
    pub changed_texts: u64,
}

impl Encoder {
    /// Appends one field to `line`.
    pub fn encode(&mut self, ty: NativeType, value: ValueRef<'_>, line: &mut Vec<u8>) {
        self.field.clear();
        let fits = match (ty, value) {
            (_, ValueRef::Null) => false,
            (NativeType::Scalar(scalar), _) => self.scalar(scalar, value),
            (NativeType::Mixed, _) => self.json_scalar(value),
            (NativeType::List(scalar, depth), ValueRef::Text(text)) => {
                match serde_json::from_slice(text) {
                    Ok(Json::Array(items)) if depth == 1 => self.array(scalar, &items),
                    Ok(list @ Json::Array(_)) => self.json(&list),
                    _ => false,
                }
            }
            (NativeType::List(..), _) => false,
        };
        if fits {
            escape(&self.field, line);
        } else {
            self.misfits += u64::from(value != ValueRef::Null);
            line.extend(br"\N");
        }
    }

    /// Like the other methods that spell a value, it returns whether the value fits.
    fn scalar(&mut self, scalar: Scalar, value: ValueRef<'_>) -> bool {
        use Scalar::{Boolean, Integer, Logical, Number, Real, Text};
        let (mut integers, mut reals) = (itoa::Buffer::new(), ryu::Buffer::new());
        let spelling: Cow<'_, str> = match (scalar, value) {
            (Boolean | Logical, ValueRef::Integer(0)) => "false".into(),
            (Boolean | Logical, ValueRef::Integer(1)) => "true".into(),
            (Logical, ValueRef::Text(b"unknown")) => "unknown".into(),
            (Integer | Real | Number | Text, ValueRef::Integer(integer)) => {
                integers.format(integer).into()
            }
            (Real | Number | Text, ValueRef::Real(real)) => reals.format(real).into(),
            (Text, ValueRef::Text(text)) => self.text(text),
            _ => return false,
        };
        self.field.push_str(&spelling);
        true
    }

    fn array(&mut self, scalar: Scalar, items: &[Json]) -> bool {
        self.field.push('{');
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                self.field.push(',');
            }
            let start = self.field.len();
            if !self.scalar(scalar, scalar_of(item)) {
                self.misfits += u64::from(!item.is_null());
                self.field.push_str("NULL");
            } else if scalar == Scalar::Text {
                let text = self
                    .field
                    .split_off(start)
                    .replace('\\', r"\\")
                    .replace('"', "\\\"");
                self.field.extend(["\"", &text, "\""]);
            }
        }
        self.field.push('}');
        true
    }

    fn json_scalar(&mut self, value: ValueRef<'_>) -> bool {
        match value {
            ValueRef::Text(text) => {
                let string = Json::from(self.text(text));
                self.field.push_str(&string.to_string());
            }
            // JSON has no infinity. This is how SQLite spells it.
            ValueRef::Real(f64::INFINITY) => self.field.push_str("9e999"),
            ValueRef::Real(f64::NEG_INFINITY) => self.field.push_str("-9e999"),
            _ => return self.scalar(Scalar::Number, value),
        }
        true
    }

    fn json(&mut self, json: &Json) -> bool {
        match json {
            Json::Array(items) => {
                self.field.push('[');
                for (index, item) in items.iter().enumerate() {
                    if index > 0 {
                        self.field.push(',');
                    }
                    self.json(item);
                }
                self.field.push(']');
            }
            Json::Bool(truth) => self.field.push_str(if *truth { "true" } else { "false" }),
            _ if self.json_scalar(scalar_of(json)) => {}
            _ => {
                self.misfits += u64::from(!json.is_null());
                self.field.push_str("null");
            }
        }
        true
    }

    /// PostgreSQL's text is UTF-8 with no NUL.
    fn text<'a>(&mut self, bytes: &'a [u8]) -> Cow<'a, str> {
        let mut text = String::from_utf8_lossy(bytes);
        if bytes.contains(&0) {
            text = text.replace('\0', "\u{FFFD}").into();
        }
        self.changed_texts += u64::from(matches!(text, Cow::Owned(_)));
        text
    }
}

/// With every backslash and line break escaped, no text can end the data or pass for a command of psql.
fn escape(field: &str, line: &mut Vec<u8>) {
    for byte in field.bytes() {
        match byte {
            b'\\' => line.extend(br"\\"),
            b'\n' => line.extend(br"\n"),
            b'\r' => line.extend(br"\r"),
            b'\t' => line.extend(br"\t"),
            _ if byte.is_ascii_control() => line.extend(format!(r"\{byte:03o}").bytes()),
            _ => line.push(byte),
        }
    }
}
