//! Why an import stopped.

/// Why an import stopped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message describes its variant and fields")]
pub enum ImportError {
    #[error("the import was cancelled")]
    Cancelled,
}
