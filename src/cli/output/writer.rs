//! What all formats of rows have in common.

use anyhow::Result;
use stepdb::Value;

/// Takes rows one by one, and writes them in some format.
pub trait RowWriter {
    /// Adds a row, which has a value for each column.
    fn push(&mut self, row: Vec<Value>) -> Result<()>;

    /// Writes what is still held back, and whatever ends the format.
    fn finish(self: Box<Self>) -> Result<()>;
}
