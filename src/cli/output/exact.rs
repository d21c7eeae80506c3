//! Rows for programs to read: CSV and JSON.

use std::io::Write;

use anyhow::Result;
use stepdb::{Value, printable};

use super::values::{json_string, json_value, text};
use super::writer::RowWriter;

pub(super) struct Csv<W: Write> {
    writer: csv::Writer<W>,
    for_spreadsheet: bool,
    for_terminal: bool,
}

impl<W: Write> Csv<W> {
    pub fn new(
        columns: Vec<String>,
        mut out: W,
        for_spreadsheet: bool,
        for_terminal: bool,
    ) -> Result<Self> {
        if for_spreadsheet {
            // Without a byte order mark, Excel reads the file in a legacy encoding.
            out.write_all("\u{FEFF}".as_bytes())?;
        }
        let mut csv = Self {
            writer: csv::Writer::from_writer(out),
            for_spreadsheet,
            for_terminal,
        };
        csv.push(columns.into_iter().map(Value::Text).collect())?;
        Ok(csv)
    }
}

impl<W: Write> RowWriter for Csv<W> {
    fn push(&mut self, row: Vec<Value>) -> Result<()> {
        let field = |value: &Value| {
            let text = text(value);
            let is_defused = self.for_spreadsheet
                && matches!(value, Value::Text(_))
                && looks_like_formula(&text);
            let shown = if self.for_terminal {
                printable(&text)
            } else {
                text.as_ref().into()
            };
            [if is_defused { "'" } else { "" }, &shown].concat()
        };
        Ok(self.writer.write_record(row.iter().map(field))?)
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        Ok(self.writer.flush()?)
    }
}

fn looks_like_formula(text: &str) -> bool {
    text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@'])
}

pub(super) struct Json<W> {
    out: W,
    /// The names of the columns, as JSON strings.
    keys: Vec<String>,
    has_rows: bool,
}

impl<W> Json<W> {
    pub fn new(columns: &[String], out: W) -> Self {
        let mut keys: Vec<String> = Vec::new();
        for column in columns {
            // A parser would keep only one of two columns with the same name.
            let mut candidates = std::iter::once(column.clone())
                .chain((2..).map(|count| format!("{column}:{count}")));
            keys.extend(candidates.find(|key| !keys.contains(key)));
        }
        Self {
            out,
            keys: keys.iter().map(|key| json_string(key)).collect(),
            has_rows: false,
        }
    }
}

impl<W: Write> RowWriter for Json<W> {
    fn push(&mut self, row: Vec<Value>) -> Result<()> {
        let opening = if self.has_rows { ",\n " } else { "[" };
        self.has_rows = true;
        write!(self.out, "{opening}{{")?;
        for (index, (key, value)) in self.keys.iter().zip(&row).enumerate() {
            let separator = if index > 0 { "," } else { "" };
            write!(self.out, "{separator}{key}:{}", json_value(value))?;
        }
        Ok(write!(self.out, "}}")?)
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        Ok(writeln!(
            self.out,
            "{}",
            if self.has_rows { "]" } else { "[]" }
        )?)
    }
}
