//! What an import did.

use crate::Error;

/// What an import did.
#[derive(Debug)]
#[non_exhaustive]
pub struct ImportSummary {
    /// The name of the database's schema. It is empty if no file led to one.
    pub schema: String,
    /// What became of each file.
    pub files: Vec<FileOutcome>,
}

/// What became of one file.
#[derive(Debug)]
#[non_exhaustive]
pub enum FileOutcome {
    /// It went in.
    Imported(ImportedFile),
    /// The database already has this path with this content.
    Unchanged(String),
    /// It was left out. The error names it.
    Skipped(Error),
}

/// A file that went in.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ImportedFile {
    /// Its path, as it was given.
    pub file: String,
    /// How many instances it has.
    pub instances: u64,
    /// How many rows it added to `report_problems`.
    pub problems: u64,
    /// Whether it holds bytes that were taken for Windows-1252 as they are not UTF-8.
    pub encoding_guessed: bool,
    /// Whether most of its unknown entities look like [short names](crate::ShortNames).
    pub may_use_short_names: bool,
}
