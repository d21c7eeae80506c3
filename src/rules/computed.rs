//! A result that no longer depends on the evaluator, and its form in SQL.

use rusqlite::types::Value as SqlValue;
use serde_json::Value as Json;

use super::eval::Evaluator;
use super::value::Value;
use crate::mapping::snake_case;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Computed {
    Indeterminate,
    /// `None` is UNKNOWN.
    Logical(Option<bool>),
    Integer(i64),
    Real(f64),
    Text(String),
    /// In the hexadecimal digits of Part 21.
    Binary(String),
    /// An item of an enumeration, in lower case.
    Item(String),
    /// An `_id`.
    Reference(i64),
    Aggregate(Vec<Computed>),
    /// A value of a defined type, with that type's name in EXPRESS.
    Typed(String, Box<Computed>),
    /// What a constructor made.
    Entity {
        /// Those that are not supertypes of the others.
        entities: Vec<String>,
        attributes: Vec<(String, Computed)>,
    },
}

impl Computed {
    pub(super) fn new(evaluator: &Evaluator<'_, '_>, value: &Value) -> Self {
        let (program, model) = (evaluator.program, &evaluator.program.mapping.model);
        let bare = match value {
            Value::Indeterminate => Self::Indeterminate,
            Value::Logical(logical, _) => Self::Logical(logical.known()),
            Value::Integer(integer, _) => Self::Integer(*integer),
            Value::Real(real, _) => Self::Real(*real),
            Value::Text(text, _) => Self::Text(str::to_owned(text)),
            Value::Binary(bits, _) => Self::Binary(hexadecimal(bits)),
            Value::Item(item, _) => Self::Item(program[*item].to_ascii_lowercase()),
            Value::Stored(id, _) => Self::Reference(*id),
            Value::Aggregate(elements, _) => {
                Self::Aggregate(elements.iter().map(|it| Self::new(evaluator, it)).collect())
            }
            Value::Constructed(instance) => {
                let slots = evaluator.layouts[instance.layout]
                    .slots
                    .iter()
                    .zip(&instance.values);
                let named = slots
                    .filter(|(slot, _)| !slot.is_derived)
                    .map(|(slot, value)| {
                        (
                            model[slot.attribute].name.clone(),
                            Self::new(evaluator, value),
                        )
                    });
                Self::Entity {
                    entities: evaluator
                        .leaf_names(instance.layout)
                        .into_iter()
                        .map(str::to_owned)
                        .collect(),
                    attributes: named.collect(),
                }
            }
        };
        match value.tag().get() {
            Some(ty) => Self::Typed(model[ty].name.clone(), Box::new(bare)),
            None => bare,
        }
    }

    /// As a column of an explicit attribute would hold it. What has parts is JSON.
    pub(super) fn into_sql(self) -> SqlValue {
        match self.into_json() {
            Json::Null => SqlValue::Null,
            Json::Bool(boolean) => boolean.into(),
            Json::Number(number) => number
                .as_i64()
                .map_or_else(|| number.as_f64().into(), SqlValue::from),
            Json::String(text) => text.into(),
            whole => whole.to_string().into(),
        }
    }

    fn into_json(self) -> Json {
        match self {
            Self::Indeterminate => Json::Null,
            Self::Logical(logical) => logical.map_or_else(|| "unknown".into(), Json::from),
            Self::Integer(integer) | Self::Reference(integer) => integer.into(),
            Self::Real(real) => real.into(),
            Self::Text(text) | Self::Binary(text) | Self::Item(text) => text.into(),
            Self::Aggregate(elements) => elements.into_iter().map(Self::into_json).collect(),
            Self::Typed(_, value) => value.into_json(),
            Self::Entity {
                entities,
                attributes,
            } => {
                let entity = entities
                    .iter()
                    .map(|it| snake_case(it))
                    .collect::<Vec<_>>()
                    .join("+");
                let attributes = attributes
                    .into_iter()
                    .map(|(name, it)| (snake_case(&name), it.into_json()));
                [("_entity".to_owned(), entity.into())]
                    .into_iter()
                    .chain(attributes)
                    .collect()
            }
        }
    }
}

/// The count of unused leading bits, and then a digit for every four bits.
fn hexadecimal(bits: &str) -> String {
    let unused = bits.len().next_multiple_of(4) - bits.len();
    let padded = "0".repeat(unused) + bits;
    let digit = |four: &[u8]| four.iter().fold(0, |digit, bit| digit << 1 | bit & 1);
    let digits = padded
        .as_bytes()
        .chunks(4)
        .map(|four| format!("{:X}", digit(four)));
    [unused.to_string()].into_iter().chain(digits).collect()
}
