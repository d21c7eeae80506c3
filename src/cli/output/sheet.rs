//! Rows as a workbook of one sheet.

use std::io::Write;

use anyhow::Result;
use stepdb::{SheetWriter, Value};

use super::warn;
use super::writer::RowWriter;

pub(super) struct Sheet<W> {
    writer: SheetWriter,
    out: W,
}

impl<W> Sheet<W> {
    pub fn new(name: &str, columns: Vec<String>, out: W) -> Result<Self> {
        let writer = SheetWriter::new(name, columns)?;
        Ok(Self { writer, out })
    }
}

impl<W: Write + Send> RowWriter for Sheet<W> {
    fn push(&mut self, row: Vec<Value>) -> Result<()> {
        Ok(self.writer.push(&row)?)
    }

    fn finish(self: Box<Self>) -> Result<()> {
        warn(&self.writer.finish(self.out)?.warnings);
        Ok(())
    }
}
