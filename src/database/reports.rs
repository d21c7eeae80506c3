//! The reports that a database has, and installing their views.

use rusqlite::Connection;
use rustc_hash::FxHashMap;

use super::{Database, Tables, Value};
use crate::reports::{self, Inputs};
use crate::sql::quoted;
use crate::{Error, Result, family, suggest};

/// A view that answers a common question.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Report {
    view: &'static str,
    description: &'static str,
}

const PREFIX: &str = "report_";

/// Every report, whether or not a database has it.
pub(crate) fn all() -> impl Iterator<Item = Report> {
    let of_families = family::reports().map(|report| (report.view.name, report.description));
    [(
        "report_files",
        "The imported files, with their counts of instances and problems",
    )]
    .into_iter()
    .chain(of_families)
    .chain([
        ("report_problems", "Where the files break their schema"),
        (
            "report_instances",
            "Every instance, with its file, number and entity",
        ),
        ("report_migrations", "The schemas that the database has had"),
    ])
    .map(|(view, description)| Report { view, description })
}

/// The view of every report, whether or not a database has it.
pub(crate) fn view_names() -> impl Iterator<Item = &'static str> {
    all().map(|report| report.view)
}

impl Report {
    /// Its short name, such as `bom`.
    pub fn name(&self) -> &str {
        &self.view[PREFIX.len()..]
    }

    /// The name of its view, such as `report_bom`, which needs no quoting.
    pub fn view(&self) -> &str {
        self.view
    }

    /// What it shows, in one line.
    pub fn description(&self) -> &str {
        self.description
    }
}

impl Database {
    /// The reports that this database has, which depend on its schema.
    pub fn reports(&self) -> Result<Vec<Report>> {
        let sql = "SELECT name FROM sqlite_schema WHERE name GLOB 'report_*'";
        let existing = self
            .query(sql, |rows| rows.collect::<Result<Vec<_>>>())?
            .concat();
        let exists = |report: &Report| existing.contains(&Value::Text(report.view.to_owned()));
        Ok(all().filter(exists).collect())
    }

    /// The report with this short name or view name.
    pub fn report(&self, name: &str) -> Result<Report> {
        let lower = name.to_ascii_lowercase().replace('-', "_");
        let wanted = lower.strip_prefix(PREFIX).unwrap_or(&lower);
        let reports = self.reports()?;
        if let Some(&report) = reports.iter().find(|report| report.name() == wanted) {
            return Ok(report);
        }
        let names = || reports.iter().map(Report::name);
        let meant = suggest::closest(wanted, names())
            .or_else(|| names().find(|name| wanted.len() > 2 && name.contains(wanted)));
        Err(Error::NoSuchReport {
            name: name.to_owned(),
            hint: Some(match meant {
                Some(meant) => format!("did you mean {meant}?"),
                None => format!("it has {}", crate::sql::join(names(), ", ")),
            }),
        })
    }
}

/// Brings the report views in line with the tables that exist.
pub(crate) fn refresh(tables: &Tables<'_>) -> Result<()> {
    let connection = tables.connection;
    let mut stale = existing_views(connection)?;
    let exists = |entity| tables.has(entity);
    for view in reports::views(family::reports(), &Inputs::new(tables.mapping, &exists)) {
        match stale.remove(view.name.as_str()) {
            Some(sql) if sql == view.sql => continue,
            Some(_) => drop_view(connection, &view.name)?,
            // A user may have put a table in a report's place, to keep its rows.
            None if connection.table_exists(Some("main"), view.name.as_str())? => continue,
            None => {}
        }
        connection.execute_batch(&view.sql)?;
    }
    installed_names()
        .filter(|&name| stale.contains_key(name))
        .try_for_each(|name| drop_view(connection, name))
}

/// Drops every view that [`refresh`] creates, so that the tables under them can change.
pub(crate) fn drop_all(tables: &Tables<'_>) -> Result<()> {
    let existing = existing_views(tables.connection)?;
    installed_names()
        .filter(|&name| existing.contains_key(name))
        .try_for_each(|name| drop_view(tables.connection, name))
}

/// The text of each view that may be a report or a helper, by name.
fn existing_views(connection: &Connection) -> Result<FxHashMap<String, String>> {
    let sql = "SELECT name, sql FROM main.sqlite_schema WHERE type = 'view' AND (name GLOB 'report_*' OR name GLOB '_*')";
    let mut statement = connection.prepare(sql)?;
    Ok(statement
        .query_map([], |row| row.try_into())?
        .collect::<Result<_, _>>()?)
}

fn drop_view(connection: &Connection, name: &str) -> Result<()> {
    Ok(connection.execute_batch(&format!("DROP VIEW main.{}", quoted(name)))?)
}

fn installed_names() -> impl Iterator<Item = &'static str> {
    reports::all_views(family::reports())
        .into_iter()
        .map(|view| view.name)
}
