//! One value as text or JSON.

use std::borrow::Cow;

use stepdb::{Value, printable};

pub fn json_value(value: &Value) -> String {
    match value {
        Value::Null => "null".to_owned(),
        // JSON has no infinity. This is how SQLite spells it.
        Value::Real(real) if real.is_infinite() => format!("{}e999", real.signum() * 9.0),
        Value::Integer(_) | Value::Real(_) => text(value).into_owned(),
        Value::Text(_) | Value::Blob(_) => json_string(&text(value)),
    }
}

/// JSON itself lets some control characters through, which a terminal would obey.
pub fn json_string(text: &str) -> String {
    let json = serde_json::Value::from(text).to_string();
    if printable(&json) == json {
        return json;
    }
    let escape = |character: char| match character.to_string() {
        plain if printable(&plain) == plain => plain,
        _ => character
            .encode_utf16(&mut [0; 2])
            .iter()
            .map(|unit| format!("\\u{unit:04x}"))
            .collect(),
    };
    json.chars().map(escape).collect()
}

pub fn text(value: &Value) -> Cow<'_, str> {
    match value {
        Value::Null => "".into(),
        Value::Integer(integer) => integer.to_string().into(),
        Value::Real(real) => ryu::Buffer::new().format(*real).to_owned().into(),
        Value::Text(text) => text.into(),
        Value::Blob(bytes) => bytes.iter().map(|byte| format!("{byte:02X}")).collect(),
    }
}
