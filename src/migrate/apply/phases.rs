//! The phases of a migration, in order.

use std::collections::BTreeSet;

use rusqlite::Connection;
use rusqlite::config::DbConfig;
use rustc_hash::FxHashSet;

use super::plan::{MigrationPlan, Route, populated};
use super::put_back::{put_back, recheck};
use super::take_out::{TakenOut, take_out};
use super::user_objects::{UserObjects, run_tolerantly};
use crate::codec::ProblemKind;
use crate::database::{Tables, refinery_driver, reports, sqlite_schema};
use crate::migrate::migration::MigrationSummary;
use crate::migrate::steps::add_draft;
use crate::migrate::{diff, step_name};
use crate::sql::ddl::with_parents;
use crate::sql::{entity_of, join, literal, quoted};
use crate::threads::side_by_side;
use crate::{Diff, Error, Problem, Result, Strictness, check, rules};

pub(super) fn run(connection: &Connection, route: &Route<'_>) -> Result<MigrationSummary> {
    let (correspondence, strictness) = (&route.correspondence, route.version.strictness);
    let mut before = Tables::load(connection, correspondence.old, strictness)?;
    let mut restated = before.expected_names();
    let mut user_objects = UserObjects::find(&before, restated.clone())?;
    let (plan, diff) = side_by_side(
        || MigrationPlan::new(route, &before, &user_objects),
        || describe_changes(route),
    );
    let plan = plan?;
    let extended = user_objects.prepare_for(&plan.tables, &before, strictness)?;
    restated.retain(|name| !extended.contains(name));
    user_objects.make_way_for(correspondence.new, &plan.sets.new)?;
    let problems_before = count(connection, "_problem")?;

    lift_constraints(&mut before, strictness, &extended)?;
    let taken =
        take_out(&plan, &before, route.version.number + 1).map_err(|it| user_objects.blame(it))?;
    let sql = plan.tables.sql();
    let rows_copied = change_tables(route, &plan, &sql, &restated)?;
    add_tables(&plan, &taken, &user_objects)?;

    let mut after = Tables::load(connection, correspondence.new, strictness)?;
    relabel(&plan, &taken, &after)?;
    put_back(&plan, &after).map_err(|it| user_objects.blame(it))?;
    recheck(&plan, &after)?;
    if strictness == Strictness::Strict {
        refuse_any_problem(&plan, &after)?;
    }
    restore_constraints(&plan, &mut after, &extended)?;
    let derived_dropped = refresh_derived(route, &after)?;
    user_objects.restore()?;

    let (instances_rewritten, problems) = (
        count(connection, "temp._converted WHERE text NOT NULL")?,
        count(connection, "_problem")?,
    );
    connection.execute_batch("DROP TABLE temp._converted")?;
    Ok(MigrationSummary {
        diff,
        sql,
        rows_copied,
        instances_rewritten,
        values_aside: count(connection, "_aside WHERE value NOT IN ('$', '*')")?,
        problems,
        derived_dropped,
        lines: taken.lines,
        can_conform: problems > problems_before,
    })
}

fn describe_changes(route: &Route<'_>) -> Diff {
    let mut diff = diff::between(route.old, route.new, &route.correspondence);
    add_draft(&mut diff, &route.correspondence, route.renames);
    diff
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

/// Records the new schema, and has refinery apply `script`. Gives the number of rows copied.
fn change_tables(
    route: &Route<'_>,
    plan: &MigrationPlan<'_>,
    script: &str,
    restated: &FxHashSet<String>,
) -> Result<u64> {
    let (connection, renames) = (plan.connection, route.renames.text.as_deref());
    (route.version).record_next(connection, route.new, renames, script)?;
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
    let execute = |sql: &str| match sql == script {
        true => run_statements(plan, restated),
        false => connection.execute_batch(sql),
    };
    refinery_driver::run(connection, "_migration_history", &history, &execute)?;
    let filled = plan.tables.filled.iter();
    filled.map(|table| count(connection, &quoted(table))).sum()
}

/// Runs the plan's script. The `restated` tables and views get their definitions at the end, so
/// a rename need not reach them.
fn run_statements(plan: &MigrationPlan<'_>, restated: &FxHashSet<String>) -> rusqlite::Result<()> {
    let (connection, tables) = (plan.connection, &plan.tables);
    // Given a whole script, SQLite would copy the rest of it for each statement.
    let run = |statements: &[String]| {
        statements
            .iter()
            .try_for_each(|it| connection.execute_batch(it))
    };
    run(&tables.preparation)?;
    run(&tables.clearing)?;
    let alterations = join(tables.renames.iter().chain(&tables.additions), ";");
    if !alterations.is_empty() {
        let is_bystander =
            |name: &str| restated.contains(name) && !alterations.contains(&quoted(name));
        sqlite_schema::hiding(connection, is_bystander, || {
            run_tolerantly(connection, &alterations)
        })?;
    }
    run(&tables.changes)
}

/// Creates the tables of the entities that only taking instances out has shown to be needed.
fn add_tables(
    plan: &MigrationPlan<'_>,
    taken: &TakenOut,
    user_objects: &UserObjects<'_>,
) -> Result<()> {
    let new = plan.correspondence.new;
    let missing = with_parents(new, taken.entities.iter().copied(), |it| {
        plan.sets.new.contains(&it)
    });
    if missing.is_empty() {
        return Ok(());
    }
    user_objects.make_way_for(
        new,
        &missing.iter().chain(&plan.sets.new).copied().collect(),
    )?;
    Tables::load(plan.connection, new, Strictness::Lenient)?.prepare(missing)
}

/// Brings `_type` and every `target_type` up to date.
fn relabel(plan: &MigrationPlan<'_>, taken: &TakenOut, tables: &Tables<'_>) -> Result<()> {
    plan.types
        .iter()
        .try_for_each(|it| it.record(plan.connection))?;
    let renamed = plan.types.iter().filter(|it| it.old.label != it.new.label);
    let stale = join(
        renamed
            .map(|it| &it.old.label)
            .chain(&taken.stale_labels)
            .map(|it| literal(it)),
        ", ",
    );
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
    check::unique_violations(
        tables,
        &Vec::from_iter(plan.imported_files().cloned()),
        indexed,
        &mut |problem| problems.extend((problems.len() < SHOWN).then_some(problem)),
    )?;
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

/// Works out again what `derive` has stored, and gives the tables that had to be dropped.
fn refresh_derived(route: &Route<'_>, tables: &Tables<'_>) -> Result<Vec<String>> {
    let new_name = |name: &str| {
        let entity = route.old.mapping.model.entity_named(name)?;
        Some(
            tables.mapping.model[route.correspondence.entity(entity)?]
                .name
                .clone(),
        )
    };
    rules::refresh_after_migration(tables, route.new, &new_name)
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
