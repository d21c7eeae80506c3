//! Why two revisions could not be compared.

use std::io;
use std::path::PathBuf;

use super::{listed, shown};
use crate::printable;

/// Why two revisions could not be compared.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message describes its variant and fields")]
pub enum CompareError {
    #[error(
        "a model under {old} cannot be compared with one under {new}, as they are of different families"
    )]
    #[non_exhaustive]
    OtherFamily { old: String, new: String },
    #[error(
        "{} has several files; name one with --old-file or --new-file:{}",
        shown(path),
        listed(files)
    )]
    #[non_exhaustive]
    SeveralFiles { path: PathBuf, files: Vec<String> },
    #[error("{} has no file {}", shown(path), printable(name))]
    #[non_exhaustive]
    NoSuchFile { path: PathBuf, name: String },
    #[error("{} is a folder; compare its files one by one", shown(path))]
    #[non_exhaustive]
    Folder { path: PathBuf },
    #[error("a tolerance must be a number that is 0 or more, which {value} is not")]
    #[non_exhaustive]
    Tolerance { value: f64 },
    #[error(
        "cannot keep the instances of {} in a temporary file: {cause}",
        printable(file)
    )]
    #[non_exhaustive]
    Storage { file: String, cause: io::Error },
}
