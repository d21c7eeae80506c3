//! Rebuilds a Part 21 file, or a part of one, from the tables.

mod audit;
mod summary;
mod writer;

use std::io::Write;
use std::path::Path;

use super::destination::write_atomically;
use crate::database::Session;
use crate::database::files;
use crate::extract::{Extract, Selection};
use crate::reader::RecordReader;
use crate::{Database, Result};
pub use summary::ExportSummary;

/// Only a selection fills the cache. What stays in it is not read again for writing.
const CACHE_BYTES: usize = 256 << 20;

impl Database {
    /// Writes an imported file as the tables now have it. With one file, it need not be named.
    pub fn export(&self, file: Option<&str>, out: impl Write) -> Result<ExportSummary> {
        self.write_part21(&self.read()?, None, file, out)
    }

    /// Exports to a path, which must be neither the database nor one of its inputs.
    pub fn export_to(&self, file: Option<&str>, path: impl AsRef<Path>) -> Result<ExportSummary> {
        self.write_part21_to(None, file, path.as_ref())
    }

    /// Writes the instances whose `_id` the query `sql` returns, and all that they need.
    ///
    /// They must be of one file. If `file` is given, those of other files are passed over.
    ///
    /// ```
    /// use stepdb::{Database, Import};
    ///
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("parts.db");
    /// Import::new(&path).path("samples/motor.step").run()?;
    /// let (sql, mut part) = ("SELECT _id FROM product WHERE id = 'MT-510'", Vec::new());
    /// let summary = Database::open(&path)?.export_selection(sql, None, &mut part)?;
    /// assert_eq!(summary.problems, 0);
    /// assert!(!String::from_utf8(part)?.contains("MT-520"));
    /// # Ok(())
    /// # }
    /// ```
    pub fn export_selection(
        &self,
        sql: &str,
        file: Option<&str>,
        out: impl Write,
    ) -> Result<ExportSummary> {
        self.write_part21(&self.read()?, Some(sql), file, out)
    }

    /// Exports a selection to a path, which must be neither the database nor one of its inputs.
    pub fn export_selection_to(
        &self,
        sql: &str,
        file: Option<&str>,
        path: impl AsRef<Path>,
    ) -> Result<ExportSummary> {
        self.write_part21_to(Some(sql), file, path.as_ref())
    }

    fn write_part21_to(
        &self,
        sql: Option<&str>,
        file: Option<&str>,
        path: &Path,
    ) -> Result<ExportSummary> {
        let session = self.read()?;
        self.guard_output(&session, path)?;
        write_atomically(path, |out| self.write_part21(&session, sql, file, out))
    }

    fn write_part21(
        &self,
        session: &Session<'_>,
        sql: Option<&str>,
        file: Option<&str>,
        mut out: impl Write,
    ) -> Result<ExportSummary> {
        let selection = sql.map(|sql| Selection::read(self.prepare(sql)?));
        let selection = selection.transpose()?;
        let tables = session.tables()?;
        let reader = RecordReader::new(&tables)?.with_cache(CACHE_BYTES);
        let Some(mut selection) = selection else {
            let file = files::find(tables.connection, file)?;
            return writer::write(&reader, &file, None, &mut out);
        };
        let file = selection.file(&tables, file)?;
        let extract = Extract::new(&reader, &file, &selection)?;
        writer::write(&reader, &file, Some(&extract), &mut out)
    }
}
