//! What a caller asks of a migration, and what it hears back.

use super::diff::Diff;
use super::renames::Renames;
use super::steps::LineCount;
use crate::Schema;

/// A change of a database's schema.
#[derive(Debug, Clone)]
#[must_use]
pub struct Migration {
    pub(super) schema: Schema,
    pub(super) renames: Renames,
    pub(super) conform: bool,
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
    /// How many instances each line of the renames touched. Built-in lines that touched none are left out.
    pub lines: Vec<LineCount>,
    /// The migration added problems, and [`Migration::conform`] has steps for these schemas.
    pub can_conform: bool,
}

impl Migration {
    /// A migration to `schema`.
    pub fn to(schema: Schema) -> Self {
        Self {
            schema,
            renames: Renames::default(),
            conform: false,
            dry_run: false,
        }
    }

    /// Declares what is renamed, and how data is reshaped.
    pub fn renames(mut self, renames: Renames) -> Self {
        self.renames = renames;
        self
    }

    /// Whether to apply stepdb's own steps too, which make the data valid under the new schema.
    ///
    /// See [`Renames::with_built_in`]. A database that has just migrated without them is conformed
    /// as if it had not.
    pub fn conform(mut self, conform: bool) -> Self {
        self.conform = conform;
        self
    }

    /// Whether to do everything and then roll it back.
    pub fn dry_run(mut self, dry_run: bool) -> Self {
        self.dry_run = dry_run;
        self
    }
}
