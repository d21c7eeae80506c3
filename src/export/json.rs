//! The items of lists, which SQLite holds as JSON.

use rusqlite::types::ValueRef;
use serde_json::Value as Json;

/// An item as a column would hold it alone. An array or an object becomes a blob, which fits no type.
pub(super) fn scalar_of(item: &Json) -> ValueRef<'_> {
    match item {
        Json::Null => ValueRef::Null,
        Json::Bool(truth) => ValueRef::Integer(i64::from(*truth)),
        Json::Number(number) => match number.as_i64() {
            Some(integer) => ValueRef::Integer(integer),
            None => number.as_f64().map_or(ValueRef::Null, ValueRef::Real),
        },
        Json::String(text) => ValueRef::from(text.as_str()),
        Json::Array(_) | Json::Object(_) => ValueRef::Blob(&[]),
    }
}
