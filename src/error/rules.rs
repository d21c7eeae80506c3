//! Why derived attributes could not be stored.

use super::hinted;
use crate::printable;

/// Why derived attributes could not be stored.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message describes its variant and fields")]
pub enum RulesError {
    #[error(
        "the schema {schema} has no derived attribute for {}{}",
        printable(name),
        hinted(hint)
    )]
    #[non_exhaustive]
    NotDerived {
        schema: String,
        name: String,
        hint: Option<String>,
    },
    #[error(
        "cannot store a derived attribute as {}, since a table or view has that name",
        printable(table)
    )]
    #[non_exhaustive]
    TableTaken { table: String },
}
