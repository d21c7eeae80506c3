//! Writes Excel workbooks.

mod book;
mod cell;
mod classes;
mod contents;
mod sheet;
mod single;
mod table;

use std::io::Write;

use rusqlite::Connection;

use super::layout::{self, Layout};
use crate::database::reports;
use crate::sql::quoted;
use crate::{Database, Report, Result};
pub use book::WorkbookSummary;
use book::{Book, checked};
use cell::cells_of;
pub use single::SheetWriter;
use table::{Heading, Table};

impl Database {
    /// Writes a workbook: a summary, each report that has rows, and each class of IFC elements.
    ///
    /// Rows wait in temporary files, not in memory.
    pub fn export_xlsx(&self, out: impl Write + Send) -> Result<WorkbookSummary> {
        let session = self.read()?;
        let mut book = Book::new();
        let layouts = layout::reports(&session.connection, &mut book.warnings)?;
        for report in reports::present(&session.connection)? {
            if let Some(layout) = layouts.iter().find(|layout| layout.name == report.view()) {
                add_report(&mut book, &session.connection, report, layout)?;
            }
        }
        classes::add(&mut book, &session.connection, &layouts)?;
        let title = self.path.file_name().unwrap_or_default().to_string_lossy();
        let summary = checked(|| contents::sheet(&book, &title, &session.version.name))?;
        book.add_in_front(summary);
        book.save(out)
    }
}

fn add_report(
    book: &mut Book,
    connection: &Connection,
    report: Report,
    layout: &Layout,
) -> Result<()> {
    let mut statement = connection.prepare(&format!("SELECT * FROM {}", quoted(&layout.source)))?;
    if !statement.exists([])? {
        return Ok(());
    }
    let columns = layout.column_names().map(str::to_owned).collect();
    let heading = Heading {
        description: report.description().to_owned(),
        ..Heading::new(report.name(), columns)
    };
    let mut table = Table::new(book, heading)?;
    let mut rows = statement.query([])?;
    while let Some(row) = rows.next()? {
        table.push(book, cells_of(row, layout.columns.len())?)?;
    }
    table.finish(book)
}
