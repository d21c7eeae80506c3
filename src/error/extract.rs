//! Why a selection could not be exported.

use super::listed;
use crate::printable;

/// Why a selection could not be exported.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message describes its variant and fields")]
pub enum ExtractError {
    #[error(
        "the selection must have the column _id, or only one column, but has {}",
        printable(&columns.join(", "))
    )]
    #[non_exhaustive]
    NoIdColumn { columns: Vec<String> },
    #[error(
        "the selection gives {}, which is not the _id of an instance",
        printable(value)
    )]
    #[non_exhaustive]
    NotAnId { value: String },
    #[error("the selection is empty: its query returns no instance{}", of(file))]
    #[non_exhaustive]
    Empty { file: Option<String> },
    #[error(
        "the selection has instances of several files, and an export holds one; choose with --file:{}",
        listed(paths)
    )]
    #[non_exhaustive]
    SeveralFiles { paths: Vec<String> },
}

fn of(file: &Option<String>) -> String {
    let phrase = file.as_ref().map(|name| format!(" of {}", printable(name)));
    phrase.unwrap_or_default()
}
