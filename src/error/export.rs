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
    #[error(
        "`{}` cannot name a PostgreSQL schema; use 1 to 63 bytes of visible text that do not start with pg_",
        printable(name)
    )]
    #[non_exhaustive]
    InvalidNamespace { name: String },
}
