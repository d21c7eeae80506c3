//! Why rules or derived attributes could not be evaluated.

/// Why rules or derived attributes could not be evaluated.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message describes its variant and fields")]
pub enum RulesError {}
