//! The phases of a migration, in order.

use std::collections::BTreeSet;

use rusqlite::Connection;
use rusqlite::config::DbConfig;

use super::plan::{MigrationPlan, populated};
use super::put_back::{put_back, recheck};
use super::take_out::take_out;
use super::user_objects::{UserObjects, tolerantly};
use crate::codec::ProblemKind;
use crate::database::{Session, Tables, refinery_driver, reports};
use crate::migrate::correspondence::Correspondence;
use crate::migrate::migration::{Migration, MigrationSummary};
use crate::migrate::{diff, step_name};
use crate::sql::ddl::with_parents;
use crate::sql::{entity_of, join, literal, quoted};
use crate::{Error, Problem, Result, Strictness, check, rules};

pub(super) fn run(session: &Session<'_>, migration: &Migration) -> Result<MigrationSummary> {
    let (connection, strictness) = (&*session.connection, session.version.strictness);
    let (old, new) = (&*session.schema.mapping, &*migration.schema.mapping);
    let correspondence = Correspondence::new(old, new, &migration.renames)?;
    let mut before = session.tables()?;
    let mut user_objects = UserObjects::find(&before)?;
    let plan = MigrationPlan::new(
        session,
        &before,
        &migration.schema,
        &correspondence,
        &user_objects,
    )?;
    let extended = user_objects.prepare_for(&plan.tables, &before, strictness)?;
    user_objects.make_way_for(new, &plan.sets.new)?;

    lift_constraints(&mut before, strictness, &extended)?;
    take_out(&plan, &before).map_err(|it| user_objects.blame(it))?;
    let rows_copied = change_tables(session, migration, &plan)?;

    let mut after = Tables::load(connection, new, strictness)?;
    relabel(&plan, &after)?;
    put_back(&plan, &after).map_err(|it| user_objects.blame(it))?;
    recheck(&plan, &after)?;
    if strictness == Strictness::Strict {
        refuse_any_problem(&plan, &after)?;
    }
    restore_constraints(&plan, &mut after, &extended)?;
    let renamed = |name: &str| {
        Some(
            new.model[correspondence.entity(old.model.entity_named(name)?)?]
                .name
                .clone(),
        )
    };
    let derived_dropped = rules::refresh_after_migration(&after, &migration.schema, &renamed)?;
    user_objects.restore()?;

    let summary = MigrationSummary {
        diff: diff::between(&session.schema, &migration.schema, &correspondence),
        sql: plan.tables.sql(),
        rows_copied,
        derived_dropped,
        instances_rewritten: count(connection, "temp._converted")?,
        values_aside: count(connection, "_aside WHERE value NOT IN ('$', '*')")?,
        problems: count(connection, "_problem")?,
    };
    connection.execute_batch("DROP TABLE temp._converted")?;
    Ok(summary)
}

/// Moving rows is not editing them, so no trigger is to fire. Constraints wait for the end too.
/// The `extended` tables have a user's column, and keep their definitions.
fn lift_constraints(
    tables: &mut Tables<'_>,
    strictness: Strictness,
    extended: &[String],
) -> Result<()> {
    reports::drop_all(tables)?;
    set_triggers(tables.connection, false)?;
    if strictness == Strictness::Strict {
        tables.drop_guards()?;
        Tables::load(tables.connection, tables.mapping, Strictness::Lenient)?.restate(extended)?;
    }
    Ok(())
}

/// Records the new schema, and has refinery run its SQL. Gives the number of rows copied.
fn change_tables(
    session: &Session<'_>,
    migration: &Migration,
    plan: &MigrationPlan<'_>,
) -> Result<u64> {
    let (connection, renames) = (plan.connection, migration.renames.text.as_deref());
    (session.version).record_next(connection, &migration.schema, renames, &plan.tables.sql())?;
    // refinery wants every step so far, byte for byte as it was applied, and compares checksums.
    let mut history = Vec::new();
    let sql = "SELECT version, name, sql FROM _schema WHERE sql IS NOT NULL";
    for row in connection
        .prepare(sql)?
        .query_map([], |row| row.try_into())?
    {
        let (version, name, sql): (i64, String, String) = row?;
        let step = refinery::Migration::unapplied(&step_name(version, &name), &sql);
        history.push(step.map_err(refinery_driver::failure)?);
    }
    tolerantly(connection, || {
        refinery_driver::run(connection, "_migration_history", &history)
    })?;
    let filled = plan.tables.filled.iter();
    filled.map(|table| count(connection, &quoted(table))).sum()
}

/// Brings `_type` and every `target_type` up to date.
fn relabel(plan: &MigrationPlan<'_>, tables: &Tables<'_>) -> Result<()> {
    plan.types
        .iter()
        .try_for_each(|it| it.record(plan.connection))?;
    let renamed = plan.types.iter().filter(|it| it.old.label != it.new.label);
    let stale = join(renamed.map(|it| literal(&it.old.label)), ", ");
    let links = tables.entities().flat_map(|it| tables.mapping.links_of(it));
    for (_, link) in links.filter(|(_, link)| link.has_target_type && !stale.is_empty()) {
        let table = quoted(&link.table);
        let label = entity_of(&format!("{table}.target"));
        let sql =
            format!("UPDATE {table} SET target_type = {label} WHERE target_type IN ({stale})");
        plan.connection.execute_batch(&sql)?;
    }
    Ok(())
}

/// What a strict database does before its constraints are put back.
fn refuse_any_problem(plan: &MigrationPlan<'_>, tables: &Tables<'_>) -> Result<()> {
    const SHOWN: usize = 11;
    let problem = |row: &rusqlite::Row<'_>| {
        let (file, line, step_id, kind, message): (_, _, _, String, _) = row.try_into()?;
        let (kind, rule) = (ProblemKind::named(&kind).name(), None);
        Ok(Problem {
            file,
            line,
            step_id,
            kind,
            rule,
            message,
        })
    };
    let sql =
        format!("SELECT file, line, step_id, kind, message FROM report_problems LIMIT {SHOWN}");
    let mut statement = plan.connection.prepare(&sql)?;
    let mut problems: Vec<_> = statement
        .query_map([], problem)?
        .collect::<Result<_, _>>()?;
    let indexed = tables.entities().filter(|&it| tables.has_unique_index(it));
    check::unique_violations(tables, plan.imported_files(), indexed, &mut |problem| {
        problems.extend((problems.len() < SHOWN).then_some(problem))
    })?;
    match problems.is_empty() {
        true => Ok(()),
        false => Err(Error::Refused { problems }),
    }
}

/// Drops the tables that nothing needs, and gives the rest all that a new database would have.
fn restore_constraints(
    plan: &MigrationPlan<'_>,
    tables: &mut Tables<'_>,
    extended: &[String],
) -> Result<()> {
    let needed = &plan.required | &populated(tables)?;
    tables.keep_only(BTreeSet::from_iter(with_parents(
        tables.mapping,
        needed,
        |_| false,
    )))?;
    tables.restate(extended)?;
    tables.complete()?;
    set_triggers(plan.connection, true)
}

pub(super) fn set_triggers(connection: &Connection, enabled: bool) -> Result<()> {
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER, enabled)?;
    Ok(())
}

fn count(connection: &Connection, rows: &str) -> Result<u64> {
    let sql = format!("SELECT count(*) FROM {rows}");
    let count: i64 = connection.query_row(&sql, [], |row| row.get(0))?;
    Ok(count.unsigned_abs())
}
