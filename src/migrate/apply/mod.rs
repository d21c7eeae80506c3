//! Carries out a migration on one of our databases, in one transaction.
//!
//! `plan` decides what to do, and `phases` does it. SQL copies the cells that mean the same under
//! the new schema. An instance with any other value is taken out before, and put back after.

mod convert;
mod phases;
mod plan;
mod put_back;
mod rebind;
mod take_out;
mod type_changes;
mod user_objects;
mod work_list;

use super::diff::is_same_schema;
use super::migration::{Migration, MigrationSummary};
use crate::{Database, Result};

impl Database {
    /// Migrates, or gives `None` if the database has that schema already.
    pub fn migrate(&mut self, migration: &Migration) -> Result<Option<MigrationSummary>> {
        let session = self.write()?;
        if is_same_schema(&session.schema, &migration.schema) {
            return Ok(None);
        }
        // A dry run keeps up to 128 MB of changed pages in memory, and so out of the file.
        let spill = if migration.dry_run { -(128 << 10) } else { 1 };
        session
            .connection
            .pragma_update(None, "cache_spill", spill)?;
        let summary = phases::run(&session, migration);
        phases::set_triggers(&session.connection, true)?;
        if summary.is_ok() && !migration.dry_run {
            session.connection.commit()?;
        }
        summary.map(Some)
    }
}
