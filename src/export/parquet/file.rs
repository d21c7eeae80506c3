//! Streams one view's rows into a Parquet file.

use std::fs::File;
use std::io;

use parquet::basic::Compression;
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type;
use rusqlite::types::ValueRef;

use super::column::Column;
use crate::export::layout::Layout;
use crate::sql::native::{NativeType, Scalar};
use crate::{Error, Result};

/// About how much memory a row group takes before it is written.
const GROUP_BYTES: usize = 64 << 20;

/// What a value takes in memory, apart from its text.
const VALUE_BYTES: usize = 40;

/// A double holds every integer up to this.
const EXACT_INTEGERS: u64 = 1 << f64::MANTISSA_DIGITS;

pub(super) struct Counts {
    pub rows: u64,
    pub misfits: u64,
}

pub(super) fn write(
    layout: &Layout,
    shard: &str,
    mut rows: rusqlite::Rows<'_>,
    out: &mut File,
) -> Result<Counts> {
    let mut columns = columns(layout);
    let mut writer = open(&columns, out).map_err(failure)?;
    let (mut count, mut bytes) = (0, 0);
    while let Some(row) = rows.next()? {
        let mut next = columns.iter_mut();
        let mut push = |value| next.next().map(|column| column.push(value));
        for (index, &(_, ty)) in layout.columns.iter().enumerate() {
            let value = row.get_ref(index)?;
            bytes += VALUE_BYTES + value.as_bytes().map_or(0, <[u8]>::len);
            match (has_text_column(ty), value) {
                (true, ValueRef::Text(_)) => push(ValueRef::Null).and(push(value)),
                (true, ValueRef::Integer(it)) if it.unsigned_abs() > EXACT_INTEGERS => {
                    push(value).and(push(value))
                }
                (true, _) => push(value).and(push(ValueRef::Null)),
                _ => push(value),
            };
        }
        push(shard.into());
        count += 1;
        bytes += VALUE_BYTES;
        if bytes >= GROUP_BYTES {
            flush(&mut writer, &mut columns).map_err(failure)?;
            bytes = 0;
        }
    }
    if bytes > 0 {
        flush(&mut writer, &mut columns).map_err(failure)?;
    }
    writer.close().map_err(failure)?;
    Ok(Counts {
        rows: count,
        misfits: columns.iter().map(|column| column.misfits).sum(),
    })
}

/// Whether some values are text, which then goes to a second column.
fn has_text_column(ty: NativeType) -> bool {
    matches!(ty, NativeType::Mixed | NativeType::Scalar(Scalar::Logical))
}

fn columns(layout: &Layout) -> Vec<Column> {
    let mut columns = Vec::new();
    for (name, ty) in &layout.columns {
        let (scalar, depth) = match *ty {
            NativeType::Scalar(scalar) => (scalar, 0),
            // A list of booleans would have no place for `unknown`.
            NativeType::List(Scalar::Logical, depth) => (Scalar::Text, depth),
            NativeType::List(scalar, depth) => (scalar, depth),
            NativeType::Mixed => (Scalar::Real, 0),
        };
        columns.push(Column::new(name.clone(), scalar, depth));
        if has_text_column(*ty) {
            let mut text = format!("{name}__text");
            while layout.column_names().any(|taken| taken == text) {
                text.push('_');
            }
            columns.push(Column::new(text, Scalar::Text, 0));
        }
    }
    columns.push(Column::new("_shard".to_owned(), Scalar::Text, 0));
    columns
}

type Writer<'a> = SerializedFileWriter<&'a mut File>;

fn open<'a>(columns: &[Column], out: &'a mut File) -> Result<Writer<'a>, ParquetError> {
    let fields = columns
        .iter()
        .map(Column::field)
        .collect::<Result<_, _>>()?;
    let schema = Type::group_type_builder("schema")
        .with_fields(fields)
        .build()?;
    let properties = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .build();
    SerializedFileWriter::new(out, schema.into(), properties.into())
}

fn flush(writer: &mut Writer<'_>, columns: &mut [Column]) -> Result<(), ParquetError> {
    let mut group = writer.next_row_group()?;
    for column in columns {
        group
            .next_column()?
            .map(|writer| column.flush(writer))
            .transpose()?;
    }
    group.close().map(drop)
}

fn failure(error: ParquetError) -> Error {
    Error::Output(io::Error::other(error))
}
