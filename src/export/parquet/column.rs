//! One column of a row group: its values, with the levels that give them their places.

use std::sync::Arc;

use parquet::basic::{ConvertedType, Repetition, Type as Physical};
use parquet::data_type::{BoolType, ByteArray, ByteArrayType, DoubleType, Int64Type};
use parquet::errors::Result;
use parquet::file::writer::SerializedColumnWriter;
use parquet::schema::types::Type;
use rusqlite::types::ValueRef;
use serde_json::Value as Json;

use super::layout::Leaf;

pub(super) struct Column {
    name: String,
    /// How many lists deep its values lie.
    depth: i16,
    values: Values,
    definitions: Vec<i16>,
    repetitions: Vec<i16>,
    /// Values that were not of its type, and became NULL.
    pub misfits: u64,
}

enum Values {
    Boolean(Vec<bool>),
    Integer(Vec<i64>),
    Real(Vec<f64>),
    Text(Vec<ByteArray>),
}

impl Column {
    pub fn new(name: String, leaf: Leaf, depth: usize) -> Self {
        let values = match leaf {
            Leaf::Boolean => Values::Boolean(Vec::new()),
            Leaf::Integer => Values::Integer(Vec::new()),
            Leaf::Real => Values::Real(Vec::new()),
            Leaf::Text => Values::Text(Vec::new()),
        };
        Self {
            name,
            depth: depth as i16,
            values,
            definitions: Vec::new(),
            repetitions: Vec::new(),
            misfits: 0,
        }
    }

    pub fn field(&self) -> Result<Arc<Type>> {
        let name = |level| if level == 0 { &self.name } else { "element" };
        let (physical, converted) = match self.values {
            Values::Boolean(_) => (Physical::BOOLEAN, ConvertedType::NONE),
            Values::Integer(_) => (Physical::INT64, ConvertedType::NONE),
            Values::Real(_) => (Physical::DOUBLE, ConvertedType::NONE),
            Values::Text(_) => (Physical::BYTE_ARRAY, ConvertedType::UTF8),
        };
        let mut field = Type::primitive_type_builder(name(self.depth), physical)
            .with_converted_type(converted)
            .build()?;
        for level in (0..self.depth).rev() {
            let list = Type::group_type_builder("list")
                .with_repetition(Repetition::REPEATED)
                .with_fields(vec![field.into()])
                .build()?;
            field = Type::group_type_builder(name(level))
                .with_repetition(Repetition::OPTIONAL)
                .with_converted_type(ConvertedType::LIST)
                .with_fields(vec![list.into()])
                .build()?;
        }
        Ok(field.into())
    }

    /// Adds one row's value.
    pub fn push(&mut self, value: ValueRef<'_>) {
        match value {
            ValueRef::Text(text) if self.depth > 0 => {
                let list = serde_json::from_slice(text).unwrap_or(Json::Bool(false));
                self.push_json(&list, 0, 0);
            }
            _ => self.push_leaf(value, 0, 0),
        }
    }

    fn push_json(&mut self, json: &Json, level: i16, repetition: i16) {
        let value = match json {
            Json::Array(items) if level < self.depth => {
                if items.is_empty() {
                    self.place(2 * level + 1, repetition);
                }
                for (index, item) in items.iter().enumerate() {
                    self.push_json(
                        item,
                        level + 1,
                        if index == 0 { repetition } else { level + 1 },
                    );
                }
                return;
            }
            Json::Array(_) | Json::Object(_) => ValueRef::Blob(&[]),
            Json::Null => ValueRef::Null,
            Json::Bool(truth) if matches!(self.values, Values::Text(_)) => {
                ValueRef::from(if *truth { "true" } else { "false" })
            }
            Json::Bool(truth) => ValueRef::Integer(i64::from(*truth)),
            Json::Number(number) => number.as_i64().map_or(
                ValueRef::Real(number.as_f64().unwrap_or(f64::NAN)),
                ValueRef::Integer,
            ),
            Json::String(text) => ValueRef::from(text.as_str()),
        };
        self.push_leaf(value, level, repetition);
    }

    fn push_leaf(&mut self, value: ValueRef<'_>, level: i16, repetition: i16) {
        let is_present = level == self.depth && self.values.push(value);
        self.misfits += u64::from(!is_present && value != ValueRef::Null);
        self.place(2 * level + i16::from(is_present), repetition);
    }

    /// Each list above a value adds two to its definition: one for being set, one for not being empty.
    fn place(&mut self, definition: i16, repetition: i16) {
        self.definitions.push(definition);
        self.repetitions.push(repetition);
    }

    pub fn flush(&mut self, mut writer: SerializedColumnWriter<'_>) -> Result<()> {
        let definitions = Some(&self.definitions[..]);
        let repetitions = (self.depth > 0).then_some(&self.repetitions[..]);
        match &mut self.values {
            Values::Boolean(values) => writer.typed::<BoolType>().write_batch(
                &std::mem::take(values),
                definitions,
                repetitions,
            ),
            Values::Integer(values) => writer.typed::<Int64Type>().write_batch(
                &std::mem::take(values),
                definitions,
                repetitions,
            ),
            Values::Real(values) => writer.typed::<DoubleType>().write_batch(
                &std::mem::take(values),
                definitions,
                repetitions,
            ),
            Values::Text(values) => writer.typed::<ByteArrayType>().write_batch(
                &std::mem::take(values),
                definitions,
                repetitions,
            ),
        }?;
        self.definitions.clear();
        self.repetitions.clear();
        writer.close()
    }
}

impl Values {
    /// Whether the value fits.
    fn push(&mut self, value: ValueRef<'_>) -> bool {
        match (self, value) {
            (Self::Boolean(values), ValueRef::Integer(truth @ 0..=1)) => values.push(truth == 1),
            (Self::Integer(values), ValueRef::Integer(integer)) => values.push(integer),
            (Self::Real(values), ValueRef::Integer(integer)) => values.push(integer as f64),
            (Self::Real(values), ValueRef::Real(real)) => values.push(real),
            (Self::Text(values), ValueRef::Text(text)) => {
                values.push(String::from_utf8_lossy(text).as_ref().into())
            }
            (Self::Text(values), ValueRef::Integer(integer)) => {
                values.push(integer.to_string().as_str().into())
            }
            (Self::Text(values), ValueRef::Real(real)) => {
                values.push(ryu::Buffer::new().format(real).into())
            }
            _ => return false,
        }
        true
    }
}
