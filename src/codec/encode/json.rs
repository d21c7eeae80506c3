//! Aggregates as JSON text.
//!
//! A select or a reference gets here only inside a list that is itself a select's value. It is
//! then an object: `{"type": "length_measure", "value": 2.0}` or `{"ref": 42}`.

use std::fmt::Write;

use serde_json::Value as Json;

use super::Encoder;
use crate::codec::rows::{Cell, Rows};
use crate::mapping::Shape;
use crate::part21::Value;
use crate::part21::number;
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
            let (Some(ty), Some(inner)) = (mapping.type_of_keyword(keyword), parameters.only())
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
