//! Writes Excel workbooks.

#![allow(dead_code)]

mod book;
mod cell;
mod sheet;
mod single;
mod table;

pub use book::WorkbookSummary;
pub use single::SheetWriter;
