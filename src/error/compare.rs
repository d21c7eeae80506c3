//! Why two revisions could not be compared.

/// Why two revisions could not be compared.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message describes its variant and fields")]
pub enum CompareError {}
