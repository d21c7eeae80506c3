//! Why a schema could not be had.

use std::io;
use std::path::{Path, PathBuf};

use crate::express::SchemaError;
use crate::family::editions::PUBLISHED;
use crate::terminal::printable;

/// Why a schema could not be found, compiled or installed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LibraryError {
    /// The schema has faults.
    #[error(transparent)]
    Schema(#[from] SchemaError),

    /// A file or folder could not be read.
    #[error("cannot read {}", shown(path))]
    Read {
        /// The file or folder.
        path: PathBuf,
        /// The system's reason.
        source: io::Error,
    },

    /// A schema could not be written to the library's home.
    #[error("cannot write {}", shown(path))]
    Write {
        /// The file that it was to be.
        path: PathBuf,
        /// The system's reason.
        source: io::Error,
    },

    /// There is nowhere to install schemas.
    #[error("this user has no data folder; set STEPDB_HOME to a folder for installed schemas")]
    NoHome,

    /// A schema cannot be installed under this name.
    #[error(
        "`{}` cannot name a schema; use up to 200 letters, digits, `_` and `-`",
        printable(name)
    )]
    InvalidName {
        /// The name as given.
        name: String,
    },

    /// No file and no schema has this name.
    #[error("no file or schema is called `{}`; {}", printable(name), advice(suggestion.as_deref()))]
    Unknown {
        /// The name as given.
        name: String,
        /// A known name that is much like it.
        suggestion: Option<String>,
    },

    /// The schema is published, but has not been fetched.
    #[error(
        "the schema {} is not installed; get it with `stepdb schema fetch {short_name}`",
        printable(name)
    )]
    NotInstalled {
        /// The name as given or declared.
        name: String,
        /// The name to fetch.
        short_name: &'static str,
    },

    /// A data file declares a schema that is neither at hand nor published.
    #[error(
        "the schema {} is not at hand; give its file with `--schema FILE.exp`, \
         or install it with `stepdb schema add FILE.exp`",
        printable(declared)
    )]
    NoSchemaForFile {
        /// The first name in the file's FILE_SCHEMA.
        declared: String,
    },

    /// A data file does not say what its schema is.
    #[error(
        "the file declares no schema; choose one with `--schema`, such as `--schema core` for STEP from CAD"
    )]
    NoSchemaDeclared,

    /// No published schema has this name.
    #[error("`{}` cannot be fetched; these can: {}", printable(name), fetchable())]
    NotFetchable {
        /// The name as given.
        name: String,
    },

    /// A download failed, took too long or was too large.
    #[error("cannot download {}: {}", printable(url), printable(reason))]
    Download {
        /// What was asked for.
        url: String,
        /// What went wrong.
        reason: String,
    },

    /// A download is not the file that was expected, and was not installed.
    #[error(
        "{} has the SHA-256 checksum {actual} instead of {expected}, so it was not installed",
        printable(url)
    )]
    Checksum {
        /// What was asked for.
        url: String,
        /// The SHA-256 of the published file, in hexadecimal.
        expected: &'static str,
        /// The SHA-256 of what arrived.
        actual: String,
    },
}

impl LibraryError {
    pub(super) fn reading(path: &Path) -> impl FnOnce(io::Error) -> LibraryError {
        move |source| LibraryError::Read {
            path: path.to_owned(),
            source,
        }
    }
}

fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy()).into_owned()
}

fn advice(suggestion: Option<&str>) -> String {
    match suggestion {
        Some(name) => format!("did you mean `{}`?", printable(name)),
        None => "`stepdb schema list` shows the names".to_owned(),
    }
}

fn fetchable() -> String {
    PUBLISHED
        .iter()
        .map(|published| published.name)
        .collect::<Vec<_>>()
        .join(", ")
}
