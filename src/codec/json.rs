//! Aggregates as JSON text.
//!
//! A select or a reference gets here only inside a list that is itself a select's value. It is
//! then an object: `{"type": "length_measure", "value": 2.0}` or `{"ref": 42}`.

use std::fmt::Write;

use serde_json::Value as Json;

use super::decode::{Decoder, Fault};
use super::{Cell, Encoder, Rows};
use crate::mapping::Shape;
use crate::part21::Value;
use crate::part21::number::{self, Number};
use crate::resolve::model::Named;

pub(super) fn encode<'a>(
    encoder: &mut Encoder<'a>,
    shape: Shape<'a>,
    value: Value<'_>,
    out: &mut String,
) {
    let mapping = encoder.mapping;
    match (shape, value) {
        (Shape::Real, Value::Number(number)) => number.write_real(out),
        (Shape::Integer, Value::Number(number)) if number.to_integer().is_some() => {
            number.write(out)
        }
        (Shape::Aggregate(aggregate), Value::List(items)) => {
            let element = mapping.shape(&aggregate.element);
            out.push('[');
            for (index, item) in items.enumerate() {
                out.extend((index > 0).then_some(','));
                encode(encoder, element, item, out);
            }
            out.push(']');
        }
        (Shape::Entity(_) | Shape::Select(_), Value::Reference(number)) => {
            _ = write!(out, r#"{{"ref":{}}}"#, encoder.base.wrapping_add(number))
        }
        (Shape::Select(_), Value::Typed(keyword, parameters)) => {
            let (Some(ty), Some(inner)) = (mapping.model.type_named(keyword), parameters.only())
            else {
                encoder.nothing(value);
                return out.push_str("null");
            };
            let _ = write!(
                out,
                r#"{{"type":{},"value":"#,
                Json::from(mapping.name(Named::Type(ty)))
            );
            encode(encoder, mapping.shape_of(ty), inner, out);
            out.push('}');
        }
        _ => {
            let mut scratch = Rows::default();
            match encoder.cell(shape, value, &mut scratch) {
                Cell::Integer(truth) if matches!(shape, Shape::Boolean | Shape::Logical) => {
                    out.push_str(if truth == 0 { "false" } else { "true" })
                }
                Cell::Integer(integer) => number::write_integer(integer, out),
                Cell::Real(real) => _ = number::write_real(real, out),
                Cell::Text(..) if matches!(shape, Shape::Aggregate(_)) => {
                    out.push_str(&scratch.text)
                }
                Cell::Text(..) => _ = write!(out, "{}", Json::from(scratch.text)),
                Cell::Null | Cell::Foreign => out.push_str("null"),
            }
        }
    }
}

pub(super) fn decode<'a>(
    decoder: &Decoder<'a>,
    shape: Shape<'a>,
    text: &str,
    out: &mut String,
) -> Result<(), Fault> {
    let start = out.len();
    let is_real = matches!(decoder.mapping.innermost(shape).1, Shape::Real);
    if decode_numbers(text, is_real, out).is_some() {
        return Ok(());
    }
    out.truncate(start);
    let json = serde_json::from_str(text).map_err(|_| Fault("is not valid JSON"))?;
    decode_tree(decoder, shape, &json, out)
}

/// The usual case, nested lists of numbers, without building a tree or rounding a digit.
fn decode_numbers(mut text: &str, is_real: bool, out: &mut String) -> Option<()> {
    let mut depth = 0_usize;
    loop {
        while let Some(rest) = text.strip_prefix('[') {
            out.push('(');
            (text, depth) = (rest, depth + 1);
        }
        let (digits, rest) =
            text.split_at(text.bytes().position(|byte| byte == b',' || byte == b']')?);
        let number = Number::parse(digits).filter(|_| depth > 0)?;
        if is_real {
            number.write_real(out)
        } else {
            number.write(out)
        }
        text = rest;
        while let Some(rest) = text.strip_prefix(']') {
            out.push(')');
            (text, depth) = (rest, depth.checked_sub(1)?);
        }
        if depth == 0 {
            return text.is_empty().then_some(());
        }
        text = text.strip_prefix(',')?;
        out.push(',');
    }
}

fn decode_tree<'a>(
    decoder: &Decoder<'a>,
    shape: Shape<'a>,
    json: &Json,
    out: &mut String,
) -> Result<(), Fault> {
    let mapping = decoder.mapping;
    match json {
        Json::Null => out.push('$'),
        Json::Bool(truth) => decoder.integer(Shape::Boolean, i64::from(*truth), out),
        Json::Number(number) => match number.as_i64() {
            Some(integer) => decoder.integer(shape, integer, out),
            None => decoder.real(number.as_f64().unwrap_or(f64::NAN), out)?,
        },
        Json::String(text) => decoder.text(shape, text, out)?,
        Json::Array(items) => {
            let element = if let Shape::Aggregate(aggregate) = shape {
                mapping.shape(&aggregate.element)
            } else {
                shape
            };
            out.push('(');
            for (index, item) in items.iter().enumerate() {
                out.extend((index > 0).then_some(','));
                decode_tree(decoder, element, item, out)?;
            }
            out.push(')');
        }
        Json::Object(_) => match (json["ref"].as_i64(), json["type"].as_str()) {
            (Some(id), _) => decoder.reference(id, out)?,
            (None, Some(name)) => decoder.select(Some(name), out, |ty, out| {
                decode_tree(
                    decoder,
                    ty.map_or(shape, |ty| mapping.shape_of(ty)),
                    &json["value"],
                    out,
                )
            })?,
            (None, None) => {
                return Err(Fault(
                    "holds a JSON object with neither \"type\" nor \"ref\"",
                ));
            }
        },
    }
    Ok(())
}
