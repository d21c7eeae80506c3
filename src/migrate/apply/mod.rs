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

use rusqlite::OptionalExtension;

use super::correspondence::Correspondence;
use super::diff::is_same_schema;
use super::migration::{Migration, MigrationSummary};
use super::renames::Renames;
use super::steps::has_built_in;
use crate::database::Session;
use crate::database::versions::Version;
use crate::{Database, Result, Schema};
use plan::Route;

impl Database {
    /// Migrates, or gives `None` if the database has that schema already and no step applies.
    pub fn migrate(&mut self, migration: &Migration) -> Result<Option<MigrationSummary>> {
        let session = self.write()?;
        // A dry run keeps up to 128 MB of changed pages in memory, and so out of the file.
        let spill = if migration.dry_run { -(128 << 10) } else { 1 };
        session
            .connection
            .pragma_update(None, "cache_spill", spill)?;
        let summary = migrate(&session, migration);
        phases::set_triggers(&session.connection, true)?;
        if matches!(summary, Ok(Some(_))) && !migration.dry_run {
            session.connection.commit()?;
        }
        summary
    }
}

fn migrate(session: &Session<'_>, migration: &Migration) -> Result<Option<MigrationSummary>> {
    let (mut version, mut old) = (session.version.clone(), session.schema.clone());
    let (new, mut renames) = (&migration.schema, migration.renames.clone());
    if migration.conform {
        // The steps need the old schema. Going back loses nothing, so it can be made up for.
        if old.mapping.model == new.mapping.model
            && let Some((earlier, used)) = before_plain_migration(session)?
        {
            let correspondence =
                Correspondence::new(&earlier.mapping, &old.mapping, &used)?.reversed();
            let back = Route {
                version: &version,
                old: &old,
                new: &earlier,
                renames: &Renames::default(),
                correspondence,
            };
            phases::run(&session.connection, &back)?;
            version.number += 1;
            version.fingerprint = earlier.fingerprint().to_owned();
            (old, renames) = (earlier, renames.followed_by(used));
        }
        renames = renames.with_built_in(&old, new)?;
    }
    let is_same = is_same_schema(&old, new);
    if is_same && renames.steps.is_empty() {
        return Ok(None);
    }
    let correspondence = Correspondence::new(&old.mapping, &new.mapping, &renames)?;
    let route = Route {
        version: &version,
        old: &old,
        new,
        renames: &renames,
        correspondence,
    };
    let mut summary = phases::run(&session.connection, &route)?;
    summary.can_conform &= !migration.conform && has_built_in(old.name(), new.name());
    Ok((!is_same || summary.lines.iter().any(|it| it.instances > 0)).then_some(summary))
}

/// The schema before the last migration, with its renames, if it could have conformed and had no steps.
fn before_plain_migration(session: &Session<'_>) -> Result<Option<(Schema, Renames)>> {
    let sql = "SELECT earlier.name, last.renames FROM _schema AS last
               JOIN _schema AS earlier ON earlier.version = last.version - 1 WHERE last.version = ?";
    let (connection, number) = (&session.connection, session.version.number);
    let row = connection
        .query_row(sql, [number], |row| row.try_into())
        .optional()?;
    let Some((name, text)): Option<(String, Option<String>)> = row else {
        return Ok(None);
    };
    let renames = Renames::parse("the last migration's renames", &text.unwrap_or_default())?;
    if !renames.steps.is_empty() || !has_built_in(&name, &session.version.name) {
        return Ok(None);
    }
    let earlier = Version {
        number: number - 1,
        name,
        ..session.version.clone()
    };
    Ok(Some((earlier.schema(connection)?, renames)))
}
