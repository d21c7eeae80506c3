//! Carries out a migration on one of our databases, in one transaction.

mod convert;
mod instances;
mod rebind;
mod taker;
mod triage;
mod user_objects;

use std::collections::BTreeSet;

use rusqlite::Connection;
use rusqlite::config::DbConfig;

use super::correspondence::Correspondence;
use super::script::{Extent, Script};
use super::{Diff, Renames, diff, step_name};
use crate::codec::ProblemKind;
use crate::database::files::{self, File};
use crate::database::reports;
use crate::database::{Session, Tables, refinery_driver};
use crate::resolve::model::EntityId;
use crate::sql::ddl::with_parents;
use crate::sql::{entity_of, join, literal, quoted};
use crate::{Database, Error, Problem, Result, Schema, Strictness, check};
use instances::Instances;
use triage::Transition;
use user_objects::UserObjects;

const HISTORY: &str = "_migration_history";

/// A change of a database's schema.
#[derive(Debug, Clone)]
#[must_use]
pub struct Migration {
    schema: Schema,
    renames: Renames,
    dry_run: bool,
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
    /// How many instances SQL cannot carry, which are converted one by one.
    pub instances_rewritten: u64,
    /// How many values are in `_aside` afterwards.
    pub values_aside: u64,
    /// How many rows `report_problems` has afterwards.
    pub problems: u64,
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

impl Database {
    /// Migrates, or gives `None` if the database has that schema already.
    pub fn migrate(&mut self, migration: &Migration) -> Result<Option<MigrationSummary>> {
        let session = self.write()?;
        if session.schema.mapping.model == migration.schema.mapping.model {
            return Ok(None);
        }
        // A dry run keeps its pages in memory for as long as that is reasonable.
        session.connection.pragma_update(
            None,
            "cache_spill",
            if migration.dry_run { -(128 << 10) } else { 1 },
        )?;
        let summary = run(&session, migration);
        set_triggers(&session.connection, true)?;
        let summary = summary?;
        if !migration.dry_run {
            session.connection.commit()?;
        }
        Ok(Some(summary))
    }
}

fn run(session: &Session<'_>, migration: &Migration) -> Result<MigrationSummary> {
    let (connection, version): (&Connection, _) = (&session.connection, &session.version);
    let (old, new) = (&*session.schema.mapping, &*migration.schema.mapping);
    let correspondence = Correspondence::new(old, new, &migration.renames)?;
    let transitions = triage::transitions(
        connection,
        &correspondence,
        (&version.fingerprint, &migration.schema.fingerprint()),
    )?;

    let mut before = session.tables()?;
    reports::drop_all(&before)?;
    let mut user_objects = UserObjects::find(&before)?;
    let required = match version.is_complete {
        true => new.entity_ids().collect(),
        false => required_entities(&before, &correspondence, &transitions, &user_objects),
    };
    let live = with_rows(&before)?;
    let needed = required.iter().copied().chain(
        live.iter()
            .filter_map(|&entity| correspondence.entity(entity)),
    );
    let extent = Extent {
        old: before.entities().collect(),
        new: with_parents(new, needed, |_| false).into_iter().collect(),
        live,
    };
    let script = Script::for_database(&correspondence, &extent);
    let extended = extended_tables(&before, &script, version.strictness)?;
    user_objects.make_way_for(new, &extent.new)?;
    user_objects.follow(connection, &script.renames)?;

    // Moving rows is not editing them, so no trigger is to fire. Constraints wait for the end too.
    set_triggers(connection, false)?;
    if version.strictness == Strictness::Strict {
        before.drop_guards()?;
        Tables::load(connection, old, Strictness::Lenient)?.restate(&extended)?;
    }
    let instances = Instances {
        connection,
        correspondence: &correspondence,
        transitions: &transitions,
        files: files::all(connection)?,
    };
    instances.take_out(&before, &script.uncarried)?;
    let sql = script.text();
    version.record_next(
        connection,
        &migration.schema,
        migration.renames.text.as_deref(),
        &sql,
    )?;
    refinery_driver::run(connection, HISTORY, &history(connection)?)?;
    let rows_copied = script
        .filled
        .iter()
        .map(|table| count(connection, &quoted(table)))
        .sum::<Result<u64>>()?;

    let mut after = Tables::load(connection, new, version.strictness)?;
    relabel(&after, &transitions)?;
    let instances_rewritten = instances.put_back(&after)?;
    instances.recheck(&after)?;
    if version.strictness == Strictness::Strict {
        refuse_any_problem(&after, &instances.files)?;
    }
    let kept = with_parents(new, required.into_iter().chain(with_rows(&after)?), |_| {
        false
    });
    after.keep_only(kept.into_iter().collect())?;
    after.restate(&extended)?;
    after.complete()?;
    set_triggers(connection, true)?;
    user_objects.restore(connection)?;

    let values_aside = count(connection, "_aside WHERE value NOT IN ('$', '*')")?;
    Ok(MigrationSummary {
        diff: diff::between(&correspondence),
        sql,
        rows_copied,
        instances_rewritten,
        values_aside,
        problems: count(connection, "_problem")?,
    })
}

/// The new entities that get tables even if they have no rows.
fn required_entities(
    tables: &Tables<'_>,
    correspondence: &Correspondence<'_>,
    transitions: &[Transition],
    user_objects: &UserObjects,
) -> BTreeSet<EntityId> {
    let (old, words) = (correspondence.old, user_objects.words());
    let named = words
        .iter()
        .filter_map(|word| old.relations().get(word))
        .flat_map(|&relation| old.entities_behind(relation));
    let used_by_users = named
        .filter(|&entity| tables.has(entity))
        .filter_map(|entity| correspondence.entity(entity));
    transitions
        .iter()
        .flat_map(|transition| transition.new.entities.iter().copied())
        .chain(used_by_users)
        .collect()
}

fn with_rows(tables: &Tables<'_>) -> Result<BTreeSet<EntityId>> {
    let mut found = BTreeSet::new();
    for entity in tables.entities() {
        if tables
            .connection
            .prepare(&format!(
                "SELECT 1 FROM {}",
                quoted(&tables.mapping[entity].table)
            ))?
            .exists([])?
        {
            found.extend(&tables.mapping.model[entity].lineage);
        }
    }
    Ok(found)
}

/// The tables that have a column of the user's. None of them may change.
fn extended_tables(
    tables: &Tables<'_>,
    script: &Script,
    strictness: Strictness,
) -> Result<Vec<String>> {
    let found = user_objects::added_columns(tables)?;
    match found
        .iter()
        .find(|(table, _)| strictness == Strictness::Strict || script.altered.contains(table))
    {
        Some((table, column)) => Err(Error::UserObject {
            kind: "column".to_owned(),
            name: format!("{table}.{column}"),
            cause: "its table changes".to_owned(),
        }),
        None => Ok(found.into_iter().map(|(table, _)| table).collect()),
    }
}

/// Every step so far, byte for byte as it was applied, since refinery compares their checksums.
fn history(connection: &Connection) -> Result<Vec<refinery::Migration>> {
    let mut statement =
        connection.prepare("SELECT version, name, sql FROM _schema WHERE sql IS NOT NULL")?;
    let steps = statement.query_map([], |row| <(i64, String, String)>::try_from(row))?;
    let migration = |(version, name, sql): (i64, String, String)| {
        refinery::Migration::unapplied(&step_name(version, &name), &sql)
            .map_err(refinery_driver::failure)
    };
    steps.map(|step| migration(step?)).collect()
}

/// Brings `_type` and every `target_type` up to date.
fn relabel(tables: &Tables<'_>, transitions: &[Transition]) -> Result<()> {
    transitions
        .iter()
        .try_for_each(|transition| transition.record(tables.connection))?;
    let stale = join(
        transitions
            .iter()
            .filter(|it| it.old.label != it.new.label)
            .map(|it| literal(&it.old.label)),
        ", ",
    );
    for (_, link) in tables
        .entities()
        .flat_map(|entity| tables.mapping.links_of(entity))
        .filter(|(_, link)| link.has_target_type && !stale.is_empty())
    {
        let table = quoted(&link.table);
        let sql = format!(
            "UPDATE {table} SET target_type = {} WHERE target_type IN ({stale})",
            entity_of(&format!("{table}.target"))
        );
        tables.connection.execute(&sql, [])?;
    }
    Ok(())
}

/// What a strict database does before its constraints are put back.
fn refuse_any_problem(tables: &Tables<'_>, files: &[File]) -> Result<()> {
    const SHOWN: usize = 11;
    let sql =
        format!("SELECT file, line, step_id, kind, message FROM report_problems LIMIT {SHOWN}");
    let problem = |row: &rusqlite::Row<'_>| {
        let (file, line, step_id, kind, message): (_, _, _, String, _) = row.try_into()?;
        Ok(Problem {
            rule: None,
            file,
            line,
            step_id,
            kind: ProblemKind::named(&kind).name(),
            message,
        })
    };
    let mut problems: Vec<_> = tables
        .connection
        .prepare(&sql)?
        .query_map([], problem)?
        .collect::<Result<_, _>>()?;
    let indexed = tables
        .entities()
        .filter(|&entity| tables.has_unique_index(entity));
    check::unique_violations(tables, files, indexed, &mut |problem| {
        problems.extend((problems.len() < SHOWN).then_some(problem))
    })?;
    if problems.is_empty() {
        Ok(())
    } else {
        Err(Error::Refused { problems })
    }
}

fn set_triggers(connection: &Connection, enabled: bool) -> Result<()> {
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER, enabled)?;
    Ok(())
}

fn count(connection: &Connection, rows: &str) -> Result<u64> {
    Ok(connection
        .query_row(&format!("SELECT count(*) FROM {rows}"), [], |row| {
            row.get::<_, i64>(0)
        })?
        .unsigned_abs())
}
