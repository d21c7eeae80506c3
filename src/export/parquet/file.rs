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
use super::layout::{Kind, Layout, Leaf};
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
        for (index, (_, kind)) in layout.columns.iter().enumerate() {
            let value = row.get_ref(index)?;
            bytes += VALUE_BYTES + value.as_bytes().map_or(0, <[u8]>::len);
            match (kind, value) {
                (Kind::Mixed(_), ValueRef::Text(_)) => push(ValueRef::Null).and(push(value)),
                (Kind::Mixed(_), ValueRef::Integer(it)) if it.unsigned_abs() > EXACT_INTEGERS => {
                    push(value).and(push(value))
                }
                (Kind::Mixed(_), _) => push(value).and(push(ValueRef::Null)),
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

fn columns(layout: &Layout) -> Vec<Column> {
    let mut columns = Vec::new();
    for (name, kind) in &layout.columns {
        match *kind {
            Kind::Plain(leaf) => columns.push(Column::new(name.clone(), leaf, 0)),
            Kind::List(leaf, depth) => columns.push(Column::new(name.clone(), leaf, depth)),
            Kind::Mixed(leaf) => {
                let mut text = format!("{name}__text");
                while layout.columns.iter().any(|(taken, _)| *taken == text) {
                    text.push('_');
                }
                columns.extend([
                    Column::new(name.clone(), leaf, 0),
                    Column::new(text, Leaf::Text, 0),
                ]);
            }
        }
    }
    columns.push(Column::new("_shard".to_owned(), Leaf::Text, 0));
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
