//! A workbook of any rows.

use std::io::Write;

use super::book::{Book, WorkbookSummary};
use super::cell::Cell;
use super::table::{Heading, Table};
use crate::{Result, Value};

/// Writes rows as a workbook of one sheet, or of several if they pass Excel's limit on rows.
///
/// ```
/// use stepdb::{SheetWriter, Value};
///
/// let mut sheet = SheetWriter::new("stock", vec!["part".into(), "count".into()])?;
/// sheet.push(&[Value::Text("bolt".into()), Value::Integer(8)])?;
/// let mut workbook = Vec::new();
/// assert_eq!(sheet.finish(&mut workbook)?.rows, 1);
/// # Ok::<(), stepdb::Error>(())
/// ```
pub struct SheetWriter {
    book: Book,
    table: Table,
}

impl SheetWriter {
    /// Starts a sheet with this name and header.
    ///
    /// One that is named after a report is laid out as that report is, so `bom` has an outline.
    pub fn new(name: &str, columns: Vec<String>) -> Result<Self> {
        let mut book = Book::new();
        let table = Table::new(&mut book, Heading::new(name, columns))?;
        Ok(Self { book, table })
    }

    /// Adds a row. Rows wait in a temporary file, not in memory.
    pub fn push(&mut self, row: &[Value]) -> Result<()> {
        self.table
            .push(&mut self.book, row.iter().map(Cell::from).collect())
    }

    /// Writes the workbook to `out`.
    pub fn finish(mut self, out: impl Write + Send) -> Result<WorkbookSummary> {
        self.table.finish(&mut self.book)?;
        self.book.save(out)
    }
}
