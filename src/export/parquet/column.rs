//! One column of a row group.
//!
//! Parquet stores the values that are present in one flat run. Two numbers for each entry restore
//! the nesting: its definition level says how far down it is not NULL, and its repetition level
//! says which list it continues.

use std::sync::Arc;

use parquet::basic::{LogicalType, Repetition, Type as Physical};
use parquet::data_type::{BoolType, ByteArray, ByteArrayType, DoubleType, Int64Type};
use parquet::errors::Result;
use parquet::file::writer::SerializedColumnWriter;
use parquet::schema::types::Type;
use rusqlite::types::ValueRef;
use serde_json::Value as Json;

use crate::export::json::scalar_of;
use crate::sql::native::Scalar;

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
    pub fn new(name: String, scalar: Scalar, depth: usize) -> Self {
        let values = match scalar {
            Scalar::Boolean | Scalar::Logical => Values::Boolean(Vec::new()),
            Scalar::Integer => Values::Integer(Vec::new()),
            Scalar::Real | Scalar::Number => Values::Real(Vec::new()),
            Scalar::Text => Values::Text(Vec::new()),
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
        let (physical, logical) = match self.values {
            Values::Boolean(_) => (Physical::BOOLEAN, None),
            Values::Integer(_) => (Physical::INT64, None),
            Values::Real(_) => (Physical::DOUBLE, None),
            Values::Text(_) => (Physical::BYTE_ARRAY, Some(LogicalType::String)),
        };
        let mut field = Type::primitive_type_builder(name(self.depth), physical)
            .with_logical_type(logical)
            .build()?;
        for level in (0..self.depth).rev() {
            let list = Type::group_type_builder("list")
                .with_repetition(Repetition::REPEATED)
                .with_fields(vec![field.into()])
                .build()?;
            field = Type::group_type_builder(name(level))
                .with_repetition(Repetition::OPTIONAL)
                .with_logical_type(Some(LogicalType::List))
                .with_fields(vec![list.into()])
                .build()?;
        }
        Ok(field.into())
    }

    /// Adds one row's value.
    pub fn push(&mut self, value: ValueRef<'_>) {
        match value {
            ValueRef::Text(text) if self.depth > 0 => match serde_json::from_slice(text) {
                Ok(list) => self.push_json(&list, 0, 0),
                Err(_) => self.push_scalar(value, 0, 0),
            },
            _ => self.push_scalar(value, 0, 0),
        }
    }

    fn push_json(&mut self, json: &Json, level: i16, repetition: i16) {
        let value = match json {
            Json::Array(items) if level < self.depth => {
                if items.is_empty() {
                    self.push_levels(2 * level + 1, repetition);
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
            Json::Bool(truth) if matches!(self.values, Values::Text(_)) => {
                ValueRef::from(if *truth { "true" } else { "false" })
            }
            _ => scalar_of(json),
        };
        self.push_scalar(value, level, repetition);
    }

    fn push_scalar(&mut self, value: ValueRef<'_>, level: i16, repetition: i16) {
        let is_present = level == self.depth && self.values.push(value);
        self.misfits += u64::from(!is_present && value != ValueRef::Null);
        self.push_levels(2 * level + i16::from(is_present), repetition);
    }

    /// Each list above a value adds two to its definition: one for being set, one for not being empty.
    fn push_levels(&mut self, definition: i16, repetition: i16) {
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
