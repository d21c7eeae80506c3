//! The flags that say how and where rows are written.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::{Args, ValueEnum};
use stepdb::{OutputFile, Rows, Value};

use super::aligned::{Table, Vertical};
use super::exact::{Csv, Json};
use super::writer::RowWriter;
use crate::options::UsageError;

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Format {
    /// Aligned columns
    #[default]
    #[value(alias = "text")]
    Table,
    /// A line for each value, for wide rows
    Vertical,
    /// Exact values, with a header row
    Csv,
    /// CSV that a spreadsheet opens as UTF-8, with no text that it would run as a formula
    Spreadsheet,
    /// One array of objects
    Json,
    /// An Excel workbook
    Xlsx,
}

impl Format {
    pub fn of_file(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "csv" => Some(Self::Csv),
            "json" => Some(Self::Json),
            "xlsx" => Some(Self::Xlsx),
            _ => None,
        }
    }

    /// Prints rows to standard output.
    pub fn print(
        self,
        columns: Vec<String>,
        rows: impl Iterator<Item = stepdb::Result<Vec<Value>>>,
    ) -> Result<()> {
        Destination::new(self, None, &[])?.print("rows", columns, rows)
    }
}

/// The flags of a command whose result is rows.
#[derive(Args)]
pub struct RowOutput {
    /// How to write the result [default: by the extension of FILE, or else table]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Write to this file, such as rows.xlsx, rows.csv or rows.json
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl RowOutput {
    /// Refuses a file that is among the `inputs` of the command, so call it before any long work.
    pub fn destination(&self, inputs: &[&Path]) -> Result<Destination> {
        let path = self.output.as_deref();
        let by_extension = path.and_then(Format::of_file);
        let format = self.format.or(by_extension).unwrap_or_default();
        if by_extension == Some(Format::Xlsx) && format != Format::Xlsx {
            return Err(UsageError("a file called .xlsx takes no other --format than xlsx").into());
        }
        Destination::new(format, path, inputs)
    }
}

/// Standard output or a file, with the format to write there.
pub struct Destination {
    format: Format,
    file: Option<OutputFile>,
}

impl Destination {
    /// No `path`, or `-`, is standard output.
    pub fn new(format: Format, path: Option<&Path>, inputs: &[&Path]) -> Result<Self> {
        let path = path.filter(|&path| path != "-");
        let file = path.map(|path| OutputFile::new(path, inputs)).transpose()?;
        let destination = Self { format, file };
        if format == Format::Xlsx && destination.is_terminal() {
            return Err(
                UsageError("a workbook cannot be shown in a terminal; write it to a file").into(),
            );
        }
        Ok(destination)
    }

    pub fn format(&self) -> Format {
        self.format
    }

    /// Writes the rows of a query. In a workbook, their sheet is called `name`.
    pub fn print_rows(&self, name: &str, rows: Rows<'_>) -> Result<()> {
        self.print(name, rows.columns().to_vec(), rows)
    }

    pub fn print(
        &self,
        name: &str,
        columns: Vec<String>,
        mut rows: impl Iterator<Item = stepdb::Result<Vec<Value>>>,
    ) -> Result<()> {
        self.push_rows(name, columns, |writer| {
            rows.try_for_each(|row| writer.push(row?))
        })
    }

    /// Writes the rows that `produce` pushes.
    pub fn push_rows<T>(
        &self,
        name: &str,
        columns: Vec<String>,
        produce: impl FnOnce(&mut dyn RowWriter) -> Result<T>,
    ) -> Result<T> {
        self.open(|out| {
            let mut writer: Box<dyn RowWriter> = match self.format {
                Format::Table => Box::new(Table::new(columns, out)),
                Format::Vertical => Box::new(Vertical::new(&columns, out)),
                Format::Csv => Box::new(Csv::new(columns, out, false, self.is_terminal())?),
                Format::Spreadsheet => Box::new(Csv::new(columns, out, true, self.is_terminal())?),
                Format::Json => Box::new(Json::new(&columns, out)),
                #[cfg(feature = "xlsx")]
                Format::Xlsx => Box::new(super::sheet::Sheet::new(name, columns, out)?),
                #[cfg(not(feature = "xlsx"))]
                Format::Xlsx => anyhow::bail!("cannot write the sheet {name}: this stepdb was built without its `xlsx` feature"),
            };
            let outcome = produce(writer.as_mut())?;
            writer.finish()?;
            Ok(outcome)
        })
    }

    /// Writes a result that is not rows.
    pub fn write<T>(&self, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
        self.open(|out| write(out))
    }

    /// The same, for a writer that may move to another thread.
    pub fn open<T>(&self, write: impl FnOnce(&mut (dyn Write + Send)) -> Result<T>) -> Result<T> {
        let buffered = |out: &mut (dyn Write + Send)| {
            let mut out = BufWriter::new(out);
            let outcome = write(&mut out)?;
            out.flush()?;
            Ok(outcome)
        };
        match &self.file {
            Some(file) => file.write(|file| buffered(file)),
            None => buffered(&mut io::stdout()),
        }
    }

    pub fn is_terminal(&self) -> bool {
        self.file.is_none() && io::stdout().is_terminal()
    }
}
