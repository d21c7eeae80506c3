//! Why a file cannot be read at all.

use std::{fmt, io};

use super::limits::{
    MAX_EXPANSION, MAX_NESTING, MAX_PARTS, MAX_STATEMENT_BYTES, MAX_TYPES, MAX_VALUES,
};
use crate::terminal::printable;

/// A file that cannot be read as Part 21.
#[derive(Debug, thiserror::Error)]
pub struct ReadError {
    file: String,
    line: Option<u64>,
    kind: ReadErrorKind,
}

/// The cause of a [`ReadError`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message describes its variant")]
pub enum ReadErrorKind {
    #[error("{0}")]
    Io(io::Error),
    #[error("the file is empty")]
    Empty,
    #[error("the file is truncated: it ends before END-ISO-10303-21")]
    Truncated,
    #[error("the file is truncated, or a comment that opens here is never closed")]
    Unclosed,
    #[error("a second file starts here; split the two and import each")]
    Concatenated,
    #[error("its statements are so damaged that they cannot be told apart")]
    Garbled,
    #[error("this is {0}; unpack it first")]
    Packed(&'static str),
    #[error("the archive is truncated or damaged ({0})")]
    DamagedArchive(String),
    #[error("the archive holds no Part 21 file")]
    EmptyArchive,
    #[error("this is XML or HTML, not Part 21; export the model as .stp or .ifc")]
    Xml,
    #[error("this is a Git LFS pointer, not the file itself; run `git lfs pull`")]
    LfsPointer,
    #[error("this is a SQLite database, not a Part 21 file; are the arguments swapped?")]
    Database,
    #[error("this is an EXPRESS schema, not a Part 21 file; pass it with --schema")]
    Schema,
    #[error("this is not a Part 21 file: it does not start with ISO-10303-21")]
    NotPart21,
    #[error("an instance or other text is larger than the limit of {} MiB", MAX_STATEMENT_BYTES >> 20)]
    TooLarge,
    #[error("an instance has more values than the limit of {} million", MAX_VALUES / 1_000_000)]
    TooManyValues,
    #[error("it has more distinct entity names than the limit of {MAX_TYPES}")]
    TooManyTypes,
    #[error("values are nested deeper than the limit of {MAX_NESTING} levels")]
    TooDeep,
    #[error("an instance id is larger than the limit of {}", i64::MAX)]
    IdTooLarge,
    #[error("its instance ids do not fit in 64 bits above those already in the database")]
    IdsExhausted,
    #[error(
        "the archive expands past the limit of {MAX_EXPANSION} times its size; \
         unpack it first if it is genuine"
    )]
    ExpandsTooFar,
    #[error("the file changed while it was being read")]
    Changed,
    #[error("a complex instance has more parts than the limit of {MAX_PARTS}")]
    TooManyParts,
}

impl ReadError {
    pub(crate) fn new(file: &str, line: Option<u64>, kind: ReadErrorKind) -> Self {
        let file = file.to_owned();
        Self { file, line, kind }
    }

    /// The file's path, as it was given.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line at which reading stopped, if it got as far as a line.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// The cause.
    pub fn kind(&self) -> &ReadErrorKind {
        &self.kind
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.file))?;
        if let Some(line) = self.line {
            write!(f, ":{line}")?;
        }
        write!(f, ": {}", self.kind)
    }
}

impl From<io::Error> for ReadErrorKind {
    /// Recovers a cause that had to travel through `io::Read`.
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Io)
    }
}
