//! Why a migration could not be made.

use crate::printable;

/// Why a migration could not be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message describes its variant and fields")]
pub enum MigrateError {
    #[error("cannot convert the instance with the _id {id}: a negative id has no Part 21 form")]
    #[non_exhaustive]
    NegativeId { id: i64 },
    #[error(
        "there are no built-in steps from {} to {}, only to a later IFC and to AP242; leave out --conform, and give steps of your own with --renames",
        printable(from),
        printable(to)
    )]
    #[non_exhaustive]
    NoBuiltInSteps { from: String, to: String },
    #[error(
        "{} has no free ids for the instances that the steps create; migrate it in a database of its own",
        printable(file)
    )]
    #[non_exhaustive]
    NoFreeIds { file: String },
}
