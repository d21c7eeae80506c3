//! Everything that can go wrong.

mod compare;
mod export;
mod extract;
mod import;
mod migrate;
mod rules;

use std::path::{Path, PathBuf};
use std::{fmt, io};

use rusqlite::ErrorCode;

use crate::{LibraryError, Problem, ReadError, SchemaError, family, printable};
pub use compare::CompareError;
pub use export::ExportError;
pub use extract::ExtractError;
pub use import::ImportError;
pub use migrate::MigrateError;
pub use rules::RulesError;

/// The result of most of this crate's functions.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation failed. It left the database as it was.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message describes its variant and fields")]
pub enum Error {
    #[error(transparent)]
    Schema(#[from] SchemaError),
    #[error(transparent)]
    Library(#[from] LibraryError),
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Rules(#[from] RulesError),
    #[error(transparent)]
    Compare(#[from] CompareError),
    #[error(transparent)]
    Extract(#[from] ExtractError),
    #[error(transparent)]
    Export(#[from] ExportError),
    #[error(transparent)]
    Import(#[from] ImportError),
    #[error(transparent)]
    Migrate(#[from] MigrateError),
    #[error(transparent)]
    Sqlite(SqliteError),
    #[error("{}: {cause}", shown(path))]
    #[non_exhaustive]
    Io { path: PathBuf, cause: io::Error },
    #[error("cannot write the output: {0}")]
    Output(io::Error),

    #[error("{}: no such database; `stepdb import` creates one", shown(path))]
    #[non_exhaustive]
    NoDatabase { path: PathBuf },
    #[error(
        "{} is empty, as an interrupted first import leaves it; `stepdb import` fills it",
        shown(path)
    )]
    #[non_exhaustive]
    EmptyDatabase { path: PathBuf },
    #[error(
        "the database no longer matches its schema: {}\n  undo that change; `stepdb ddl DB` prints the tables as they should be",
        printable(cause)
    )]
    #[non_exhaustive]
    Altered { cause: String },
    #[error("{} is not a stepdb database: {reason}", shown(path))]
    #[non_exhaustive]
    Foreign { path: PathBuf, reason: &'static str },
    #[error(
        "{} was written by a newer release of stepdb (format {format}); upgrade to open it",
        shown(path)
    )]
    #[non_exhaustive]
    NewerFormat { path: PathBuf, format: i64 },
    #[error("{} already has the schema {schema}", shown(path))]
    #[non_exhaustive]
    AlreadyCreated { path: PathBuf, schema: String },
    #[error(
        "the database has the schema {held}, which differs from the {given} given; change it with `stepdb migrate`, or import into another database"
    )]
    #[non_exhaustive]
    OtherSchema { held: String, given: String },
    #[error("the database is not strict, and --strict applies only to a new one")]
    NotStrict,
    #[error("cannot apply a migration: {}", printable(message))]
    #[non_exhaustive]
    History { message: String },
    #[error("{}:{line}:{column}: {}", printable(file), printable(message))]
    #[non_exhaustive]
    Renames {
        file: String,
        line: usize,
        column: usize,
        message: String,
    },
    #[error(
        "the {kind} {} cannot survive the migration: {}; change or drop it first",
        printable(name),
        printable(cause)
    )]
    #[non_exhaustive]
    UserObject {
        kind: String,
        name: String,
        cause: String,
    },
    #[error("cannot migrate {0}")]
    Unmovable(Box<Problem>),

    #[error("{}: no STEP or IFC files here", shown(path))]
    #[non_exhaustive]
    NothingToImport { path: PathBuf },
    #[error("{}: no schema for it: {cause}", printable(file))]
    #[non_exhaustive]
    NoSchema {
        file: String,
        cause: Box<LibraryError>,
    },
    #[error(
        "{} declares {}, but the database's schema is {schema}; import it into another database, or insist with --schema",
        printable(file),
        printable(declared)
    )]
    #[non_exhaustive]
    OtherFamily {
        file: String,
        declared: String,
        schema: String,
    },
    #[error(
        "{} has changed since it was imported; use --replace to import it again",
        printable(file)
    )]
    #[non_exhaustive]
    FileChanged { file: String },
    #[error("{}: the database refuses it: {cause}", printable(file))]
    #[non_exhaustive]
    Constraint { file: String, cause: SqliteError },
    #[error(
        "a strict database refuses data with problems, such as:{}",
        listed(problems)
    )]
    #[non_exhaustive]
    Refused { problems: Vec<Problem> },

    #[error("the database has no file {}{}", printable(name), hinted(hint))]
    #[non_exhaustive]
    NoSuchFile { name: String, hint: Option<String> },
    #[error("the database has no report {}{}", printable(name), hinted(hint))]
    #[non_exhaustive]
    NoSuchReport { name: String, hint: Option<String> },
    #[error("the database has no instance {}", printable(id))]
    #[non_exhaustive]
    NoSuchInstance { id: String },
    #[error(
        "the schema {schema} has nothing called {}{}",
        printable(name),
        hinted(hint)
    )]
    #[non_exhaustive]
    NoSuchDeclaration {
        schema: String,
        name: String,
        hint: Option<String>,
    },
    #[error("the database has no files")]
    NoFiles,
    #[error("several files match; name one by its path:{}", listed(paths))]
    #[non_exhaustive]
    SeveralFiles { paths: Vec<String> },
    #[error("refusing to overwrite {}, which is {what}", shown(path))]
    #[non_exhaustive]
    WouldOverwrite { path: PathBuf, what: &'static str },
    #[error("cannot export {0}")]
    Unexportable(Box<Problem>),
    #[error(
        "`{}` cannot name a shard; use letters and digits, with `-` and `_` after the first",
        printable(name)
    )]
    #[non_exhaustive]
    InvalidShard { name: String },

    #[error("{}", printable(message))]
    #[non_exhaustive]
    TooLarge { message: String },
    #[error("{}{}", printable(message), hinted(hint))]
    #[non_exhaustive]
    Query {
        message: String,
        hint: Option<String>,
    },
}

/// A failure inside SQLite.
#[derive(Debug, thiserror::Error)]
pub struct SqliteError(pub(crate) rusqlite::Error);

impl Error {
    pub(crate) fn io(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Io {
            path: path.to_owned(),
            cause,
        }
    }
}

#[doc(hidden)]
impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        // A view can stop only by making SQLite fail, so it passes its message inside SQLite's.
        let error = SqliteError(error);
        match family::step::reports::too_large(&error.message()) {
            Some(message) => Self::TooLarge {
                message: message.to_owned(),
            },
            None => Self::Sqlite(error),
        }
    }
}

impl SqliteError {
    /// SQLite's [result code](https://sqlite.org/rescode.html), such as 5 for `SQLITE_BUSY`.
    ///
    /// It is `None` for a failure that SQLite did not report, such as a value of an unexpected type.
    pub fn code(&self) -> Option<i32> {
        self.extended_code().map(|code| code & 0xff)
    }

    /// The extended result code, such as 2067 for `SQLITE_CONSTRAINT_UNIQUE`.
    pub fn extended_code(&self) -> Option<i32> {
        match &self.0 {
            rusqlite::Error::SqliteFailure(error, _)
            | rusqlite::Error::SqlInputError { error, .. } => Some(error.extended_code),
            _ => None,
        }
    }

    pub(crate) fn is(&self, code: ErrorCode) -> bool {
        self.0.sqlite_error_code() == Some(code)
    }

    /// SQLite's words, without the statement that rusqlite appends.
    pub(crate) fn message(&self) -> String {
        match &self.0 {
            rusqlite::Error::SqlInputError { msg, .. } => msg.clone(),
            other => other.to_string(),
        }
    }
}

impl fmt::Display for SqliteError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.message()))?;
        f.write_str(match self.0.sqlite_error_code() {
            Some(ErrorCode::DatabaseBusy) => "; another program is using it",
            Some(ErrorCode::SystemIoFailure) => "; is the disk full?",
            _ => "",
        })
    }
}

fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy()).into_owned()
}

fn hinted(hint: &Option<String>) -> String {
    hint.iter()
        .map(|hint| format!("\n  {}", printable(hint)))
        .collect()
}

fn listed(items: &[impl fmt::Display]) -> String {
    const MOST: usize = 10;
    let lines = items
        .iter()
        .take(MOST)
        .map(|item| format!("\n  {}", printable(&item.to_string())));
    lines
        .chain((items.len() > MOST).then(|| "\n  ...".to_owned()))
        .collect()
}
