//! Rows laid out for people to read.

use std::io::Write;

use anyhow::Result;
use stepdb::{Value, printable};
use unicode_width::UnicodeWidthStr;

use super::values::text;
use super::writer::RowWriter;

/// A table takes its widths from this many rows, and streams the rest.
const MEASURED_ROWS: usize = 1000;

/// A longer value still prints whole, but does not widen its column for all the others.
const WIDEST_COLUMN: usize = 80;

/// A line for each row, in aligned columns.
pub(super) struct Table<W> {
    out: W,
    header: Vec<Value>,
    /// The first rows, which wait until the columns have been measured.
    waiting: Vec<Vec<Value>>,
    columns: Option<Vec<Column>>,
}

struct Column {
    width: usize,
    is_numeric: bool,
}

impl<W: Write> Table<W> {
    pub fn new(columns: Vec<String>, out: W) -> Self {
        Self {
            out,
            header: columns.into_iter().map(Value::Text).collect(),
            waiting: Vec::new(),
            columns: None,
        }
    }

    fn write_waiting_rows(&mut self) -> Result<()> {
        let measure = |(index, name)| {
            let values = || self.waiting.iter().map(move |row: &Vec<Value>| &row[index]);
            let widths = values()
                .chain([name])
                .map(|value| printable(&text(value)).width());
            Column {
                width: widths.max().unwrap_or(0).min(WIDEST_COLUMN),
                is_numeric: values().all(|value| !matches!(value, Value::Text(_) | Value::Blob(_))),
            }
        };
        let columns: Vec<_> = self.header.iter().enumerate().map(measure).collect();
        let dashes = |column: &Column| Value::Text("-".repeat(column.width));
        let rule = columns.iter().map(dashes).collect();
        for row in [&self.header, &rule].into_iter().chain(&self.waiting) {
            writeln!(self.out, "{}", line(row, &columns))?;
        }
        self.columns = Some(columns);
        Ok(())
    }
}

impl<W: Write> RowWriter for Table<W> {
    fn push(&mut self, row: Vec<Value>) -> Result<()> {
        if let Some(columns) = &self.columns {
            return Ok(writeln!(self.out, "{}", line(&row, columns))?);
        }
        self.waiting.push(row);
        if self.waiting.len() == MEASURED_ROWS {
            self.write_waiting_rows()?;
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        match self.columns {
            Some(_) => Ok(()),
            None => self.write_waiting_rows(),
        }
    }
}

fn line(row: &[Value], columns: &[Column]) -> String {
    let mut line = String::new();
    for (value, column) in row.iter().zip(columns) {
        let text = text(value);
        let text = printable(&text);
        let padding = " ".repeat(column.width.saturating_sub(text.width()));
        line.extend(if column.is_numeric {
            [&padding, &*text, "  "]
        } else {
            [&*text, &padding, "  "]
        });
    }
    line.truncate(line.trim_end().len());
    line
}

/// A line for each value, and an empty line between rows.
pub(super) struct Vertical<W> {
    out: W,
    /// The names of the columns, padded to one width.
    labels: Vec<String>,
    has_rows: bool,
}

impl<W> Vertical<W> {
    pub fn new(columns: &[String], out: W) -> Self {
        let names = || columns.iter().map(|name| printable(name));
        let widest = names().map(|name| name.width()).max().unwrap_or(0);
        let padding =
            |name: &str| " ".repeat(widest.min(WIDEST_COLUMN / 2).saturating_sub(name.width()));
        Self {
            out,
            labels: names()
                .map(|name| format!("{name}{}", padding(&name)))
                .collect(),
            has_rows: false,
        }
    }
}

impl<W: Write> RowWriter for Vertical<W> {
    fn push(&mut self, row: Vec<Value>) -> Result<()> {
        if std::mem::replace(&mut self.has_rows, true) {
            writeln!(self.out)?;
        }
        for (label, value) in self.labels.iter().zip(&row) {
            let line = format!("{label}  {}", printable(&text(value)));
            writeln!(self.out, "{}", line.trim_end())?;
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<()> {
        Ok(())
    }
}

/// Indented lines whose cells line up.
pub fn aligned(rows: Vec<Vec<String>>) -> String {
    let width = |column: usize| {
        rows.iter()
            .map(|row| printable(&row[column]).width())
            .max()
            .unwrap_or(0)
            .min(WIDEST_COLUMN / 2)
    };
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let mut text = String::new();
    for row in &rows {
        let mut line = String::new();
        for (cell, width) in row.iter().map(|cell| printable(cell)).zip(&widths) {
            line.extend(["  ", &cell, &" ".repeat(width.saturating_sub(cell.width()))]);
        }
        text.extend([line.trim_end(), "\n"]);
    }
    text
}
