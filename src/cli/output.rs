//! Prints rows as a table, CSV or JSON, and messages to stderr.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};

use anyhow::Result;
use clap::ValueEnum;
use stepdb::{Rows, Value, printable};
use unicode_width::UnicodeWidthStr;

/// A table takes its widths from this many rows, and streams the rest.
const MEASURED_ROWS: usize = 1000;

/// A longer value still prints whole, but does not widen its column for all the others.
const WIDEST_COLUMN: usize = 80;

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Format {
    /// Aligned columns
    #[default]
    Table,
    /// Exact values, with a header row
    Csv,
    /// CSV that a spreadsheet opens as UTF-8, with no text that it would run as a formula
    Spreadsheet,
    /// One array of objects
    Json,
}

/// For output that is not rows.
#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum TextFormat {
    /// For people
    #[default]
    Text,
    /// For programs
    Json,
}

impl Format {
    pub fn print_rows(self, rows: Rows<'_>) -> Result<()> {
        self.print(rows.columns().to_vec(), rows)
    }

    pub fn print(
        self,
        columns: Vec<String>,
        rows: impl Iterator<Item = stepdb::Result<Vec<Value>>>,
    ) -> Result<()> {
        let mut out = BufWriter::new(io::stdout().lock());
        match self {
            Self::Table => table(columns, rows, &mut out)?,
            Self::Csv | Self::Spreadsheet => {
                csv(columns, rows, self == Self::Spreadsheet, &mut out)?
            }
            Self::Json => json(columns, rows, &mut out)?,
        }
        Ok(out.flush()?)
    }
}

fn table(
    columns: Vec<String>,
    mut rows: impl Iterator<Item = stepdb::Result<Vec<Value>>>,
    out: &mut impl Write,
) -> Result<()> {
    let mut measured = vec![columns.into_iter().map(Value::Text).collect::<Vec<_>>()];
    for row in rows.by_ref().take(MEASURED_ROWS) {
        measured.push(row?);
    }
    let layout = |column: usize| {
        let widths = measured
            .iter()
            .map(|row| printable(&text(&row[column])).width());
        let is_numeric = measured[1..]
            .iter()
            .all(|row| !matches!(row[column], Value::Text(_) | Value::Blob(_)));
        (widths.max().unwrap_or(0).min(WIDEST_COLUMN), is_numeric)
    };
    let layouts: Vec<_> = (0..measured[0].len()).map(layout).collect();
    measured.insert(
        1,
        layouts
            .iter()
            .map(|&(width, _)| Value::Text("-".repeat(width)))
            .collect(),
    );
    for row in measured.into_iter().map(Ok).chain(rows) {
        let mut line = String::new();
        for (value, &(width, is_numeric)) in row?.iter().zip(&layouts) {
            let text = text(value);
            let text = printable(&text);
            let padding = " ".repeat(width.saturating_sub(text.width()));
            line.extend(if is_numeric {
                [&padding, &*text, "  "]
            } else {
                [&*text, &padding, "  "]
            });
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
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

fn csv(
    columns: Vec<String>,
    rows: impl Iterator<Item = stepdb::Result<Vec<Value>>>,
    for_spreadsheet: bool,
    out: &mut impl Write,
) -> Result<()> {
    let is_terminal = io::stdout().is_terminal();
    if for_spreadsheet {
        out.write_all("\u{FEFF}".as_bytes())?;
    }
    let field = |value: &Value| {
        let text = text(value);
        let is_formula = matches!(value, Value::Text(_))
            && (text.starts_with(['\t', '\r'])
                || text.trim_start().starts_with(['=', '+', '-', '@']));
        let text = if is_terminal {
            printable(&text).into_owned()
        } else {
            text.into_owned()
        };
        if for_spreadsheet && is_formula {
            format!("'{text}")
        } else {
            text
        }
    };
    let mut writer = csv::Writer::from_writer(out);
    for row in std::iter::once(Ok(columns.into_iter().map(Value::Text).collect())).chain(rows) {
        writer.write_record(row?.iter().map(field))?;
    }
    Ok(writer.flush()?)
}

fn json(
    columns: Vec<String>,
    rows: impl Iterator<Item = stepdb::Result<Vec<Value>>>,
    out: &mut impl Write,
) -> Result<()> {
    let mut keys: Vec<String> = Vec::new();
    for column in &columns {
        // A parser would keep only one of two columns with the same name.
        let mut candidates =
            std::iter::once(column.clone()).chain((2..).map(|count| format!("{column}:{count}")));
        keys.extend(candidates.find(|key| !keys.contains(key)));
    }
    let keys: Vec<_> = keys.iter().map(|key| json_string(key)).collect();
    let mut separator = "[";
    for row in rows {
        let row = row?;
        write!(out, "{separator}{{")?;
        for (index, (key, value)) in keys.iter().zip(&row).enumerate() {
            write!(
                out,
                "{}{key}:{}",
                if index > 0 { "," } else { "" },
                json_value(value)
            )?;
        }
        write!(out, "}}")?;
        separator = ",\n ";
    }
    Ok(writeln!(
        out,
        "{}]",
        if separator == "[" { "[" } else { "" }
    )?)
}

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

/// `1 file`, `12,345 files`.
pub fn counted(count: u64, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        indicatif::HumanCount(count),
        if count == 1 { "" } else { "s" }
    )
}

/// Writes a result. Unlike `print!`, it does not panic when the pipe is closed.
pub fn print(text: impl Display) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    write!(out, "{text}")?;
    Ok(out.flush()?)
}

/// Passes lines on with their control characters escaped.
pub struct Printable<W>(pub W);

impl<W: Write> Write for Printable<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let text = String::from_utf8_lossy(bytes);
        let lines: Vec<_> = text.split('\n').map(printable).collect();
        self.0.write_all(lines.join("\n").as_bytes())?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Writes a line to stderr. If even that fails, there is nobody left to tell.
pub fn note(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Whether the reader of our output has merely had enough.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let cause = match (
        error.downcast_ref(),
        error.downcast_ref().map(csv::Error::kind),
    ) {
        (Some(stepdb::Error::Output(cause)), _) | (_, Some(csv::ErrorKind::Io(cause))) => {
            Some(cause)
        }
        _ => error.downcast_ref::<io::Error>(),
    };
    cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
