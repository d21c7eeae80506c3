//! A workbook that is being written: the names of its sheets, and what did not fit.

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

use rust_xlsxwriter::{Workbook, Worksheet, XlsxError};
use rustc_hash::FxHashSet;

use super::cell::start_of;
use crate::export::ExportWarning;
use crate::{Error, ExportError, Result};

/// The most UTF-16 units in the name of a sheet.
const MAX_NAME: usize = 31;

/// Past this much XML a sheet may need ZIP64, which some programs cannot open.
const ZIP64_BYTES: u64 = 2 << 30;

/// What a workbook has.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct WorkbookSummary {
    /// How many sheets of rows.
    pub sheets: u64,
    /// How many rows they have, without their headers.
    pub rows: u64,
    /// Where the data met a limit.
    pub warnings: Vec<ExportWarning>,
}

pub(super) struct Book {
    workbook: Workbook,
    /// The names in use, in lower case, since Excel ignores case.
    names: FxHashSet<String>,
    pub contents: Vec<Entry>,
    pub warnings: Vec<ExportWarning>,
}

/// A finished sheet, as the summary lists it.
pub(super) struct Entry {
    pub sheet: String,
    pub rows: u32,
    pub description: String,
}

impl Book {
    pub fn new() -> Self {
        Self {
            workbook: Workbook::new(),
            // Excel keeps this name for itself.
            names: FxHashSet::from_iter(["history".to_owned()]),
            contents: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// A sheet whose rows go to a temporary file, so they must be written in order.
    pub fn new_sheet(&mut self, title: &str) -> Result<Worksheet, XlsxError> {
        let mut sheet = self.workbook.new_worksheet_with_constant_memory()?;
        sheet.set_name(self.claim_name(title))?;
        Ok(sheet)
    }

    /// The free name nearest to `title`. A second sheet of one title gets ` (2)`, and so on.
    fn claim_name(&mut self, title: &str) -> String {
        let is_forbidden = |it: char| it.is_control() || r"*?:[]\/'".contains(it);
        let allowed = if title.is_empty() {
            "_".to_owned()
        } else {
            title.replace(is_forbidden, "_")
        };
        let mut suffix = String::new();
        for count in 2.. {
            let name = [start_of(&allowed, MAX_NAME - suffix.len()), &suffix].concat();
            if self.names.insert(name.to_lowercase()) {
                return name;
            }
            suffix = format!(" ({count})");
        }
        allowed
    }

    /// Adds a finished sheet of about `bytes` of XML after the others.
    pub fn add(&mut self, sheet: Worksheet, entry: Entry, bytes: u64) {
        if bytes > ZIP64_BYTES {
            self.workbook.use_zip_large_file(true);
        }
        self.workbook.push_worksheet(sheet);
        self.contents.push(entry);
    }

    pub fn add_in_front(&mut self, sheet: Worksheet) {
        self.workbook.worksheets_mut().insert(0, sheet);
    }

    pub fn save(mut self, out: impl Write + Send) -> Result<WorkbookSummary> {
        checked(|| self.workbook.save_to_writer(out))?;
        Ok(WorkbookSummary {
            sheets: self.contents.len() as u64,
            rows: self
                .contents
                .iter()
                .map(|entry| u64::from(entry.rows))
                .sum(),
            warnings: self.warnings,
        })
    }
}

/// Runs code of rust_xlsxwriter, which panics when it cannot write to a sheet's temporary file.
pub(super) fn checked<T>(write: impl FnOnce() -> Result<T, XlsxError>) -> Result<T> {
    let cause = match catch_unwind(AssertUnwindSafe(write)) {
        Ok(Ok(outcome)) => return Ok(outcome),
        Ok(Err(XlsxError::IoError(cause))) => return Err(Error::Output(cause)),
        Ok(Err(error)) => error.to_string(),
        Err(_) => format!("is there room in {}?", std::env::temp_dir().display()),
    };
    Err(ExportError::Workbook { cause }.into())
}
