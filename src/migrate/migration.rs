//! What a caller asks of a migration, and what it hears back.

use super::diff::Diff;
use super::renames::Renames;
use crate::Schema;

/// A change of a database's schema.
#[derive(Debug, Clone)]
#[must_use]
pub struct Migration {
    pub(super) schema: Schema,
    pub(super) renames: Renames,
    pub(super) dry_run: bool,
}

/// What a migration did, or would do.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct MigrationSummary {
    /// The changes between the schemas.
    pub diff: Diff,
    /// The SQL that reshapes the tables.
    pub sql: String,
    /// How many rows the SQL copies into tables that it rebuilds.
    pub rows_copied: u64,
    /// How many instances SQL cannot copy, which are converted one by one.
    pub instances_rewritten: u64,
    /// How many values are in `_aside` afterwards.
    pub values_aside: u64,
    /// How many rows `report_problems` has afterwards.
    pub problems: u64,
    /// The tables of `derive` that were dropped, as the new schema does not derive their attributes.
    pub derived_dropped: Vec<String>,
}

impl Migration {
    /// A migration to `schema`.
    pub fn to(schema: Schema) -> Self {
        Self {
            schema,
            renames: Renames::default(),
            dry_run: false,
        }
    }

    /// Declares what is renamed.
    pub fn renames(mut self, renames: Renames) -> Self {
        self.renames = renames;
        self
    }

    /// Whether to do everything and then roll it back.
    pub fn dry_run(mut self, dry_run: bool) -> Self {
        self.dry_run = dry_run;
        self
    }
}
