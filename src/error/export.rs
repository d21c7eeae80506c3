//! Why a workbook or a PostgreSQL script could not be written.

use crate::printable;

/// Why a workbook or a PostgreSQL script could not be written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message describes its variant and fields")]
pub enum ExportError {
    #[error("cannot write the workbook: {}", printable(cause))]
    #[non_exhaustive]
    Workbook { cause: String },
}
