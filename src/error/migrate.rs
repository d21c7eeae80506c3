//! Why a migration could not be made.

/// Why a migration could not be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message describes its variant and fields")]
pub enum MigrateError {
    #[error("cannot convert the instance with the _id {id}: a negative id has no Part 21 form")]
    #[non_exhaustive]
    NegativeId { id: i64 },
}
