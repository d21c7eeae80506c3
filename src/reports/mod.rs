//! The report views, which are the only code that knows entities by name.
//!
//! They are plain SQL in the `.sql` files here, and must run in SQLite 3.40 with nothing added.
//! A database has no statistics, so they fix their join order with CROSS JOIN. A helper view over
//! `_instance` serves as a function: it is only ever looked up by `_id`, in a scalar subquery.

mod inputs;
mod predefined;
mod views;

use rusqlite::Connection;
use rustc_hash::FxHashMap;

use crate::database::Tables;
use crate::sql::quoted;
use crate::{Database, Error, Result, Value, suggest};
pub(crate) use views::views;

/// A view that answers a common question.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Report {
    view: &'static str,
    description: &'static str,
    /// A schema with any of these entities has the report. With none, it is one of the tool's own views.
    needs_any: &'static [&'static str],
}

const PREFIX: &str = "report_";

const STEP: &[&str] = &["product_definition", "product_definition_formation"];
const STEP_OR_SOURCES: &[&str] = &[
    "product_definition",
    "product_definition_formation",
    "external_source",
    "external_source_identification",
];
const IFC: &[&str] = &["ifc_object_definition"];

#[rustfmt::skip]
const REPORTS: &[Report] = &[
    Report::new("report_files", &[], "The imported files, with their counts of instances and problems"),
    Report::new("report_parts", STEP, "Each version of each product, with its unit of length"),
    Report::new("report_bom", STEP, "The bill of materials of each assembly, across files"),
    Report::new("report_properties", STEP, "Materials, validation properties and user-defined attributes"),
    Report::new("report_tolerances", STEP, "Geometric tolerances, with their datums"),
    Report::new("report_dimensions", STEP, "Dimensions, with their nominal values and bounds"),
    Report::new("report_external_references", STEP_OR_SOURCES, "What each file refers to outside itself, and what is missing"),
    Report::new("report_analyses", STEP, "Analyses, and the items that they are about"),
    Report::new("report_elements", IFC, "Elements and spaces, with their type and storey"),
    Report::new("report_element_properties", IFC, "Properties and quantities, with those inherited from a type"),
    Report::new("report_problems", &[], "Where the files break their schema"),
    Report::new("report_instances", &[], "Every instance, with its file, number and entity"),
    Report::new("report_migrations", &[], "The schemas that the database has had"),
];

impl Report {
    const fn new(
        view: &'static str,
        needs_any: &'static [&'static str],
        description: &'static str,
    ) -> Self {
        Self {
            view,
            description,
            needs_any,
        }
    }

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
        let exists = |report: &&Report| existing.contains(&Value::Text(report.view.to_owned()));
        Ok(REPORTS.iter().filter(exists).copied().collect())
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

/// The view of every report, whether or not a database has it.
#[cfg(feature = "parquet")]
pub(crate) fn view_names() -> impl Iterator<Item = &'static str> {
    REPORTS.iter().map(|report| report.view)
}

/// Brings the report views in line with the tables that exist.
pub(crate) fn refresh(tables: &Tables<'_>) -> Result<()> {
    let connection = tables.connection;
    let mut stale = existing_views(connection)?;
    for view in views(tables.mapping, &|entity| tables.has(entity)) {
        match stale.remove(view.name.as_str()) {
            Some(sql) if sql == view.sql => continue,
            Some(_) => drop_view(connection, &view.name)?,
            // A user may have put a table in a report's place, to keep its rows.
            None if connection.table_exists(Some("main"), view.name.as_str())? => continue,
            None => {}
        }
        connection.execute_batch(&view.sql)?;
    }
    views::names()
        .filter(|&name| stale.contains_key(name))
        .try_for_each(|name| drop_view(connection, name))
}

/// Drops every view that [`refresh`] creates, so that the tables under them can change.
pub(crate) fn drop_all(tables: &Tables<'_>) -> Result<()> {
    let existing = existing_views(tables.connection)?;
    views::names()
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Schema, sql::join};

    #[test]
    fn no_entity_can_take_a_reports_name() {
        let entities = join(
            REPORTS
                .iter()
                .map(|report| format!("ENTITY {}; END_ENTITY;", report.view)),
            "\n",
        );
        let schema =
            Schema::parse("test.exp", &format!("SCHEMA test; {entities} END_SCHEMA;")).unwrap();
        for report in REPORTS {
            assert!(
                !schema.mapping.relations().contains_key(report.view),
                "{}",
                report.view
            );
        }
    }

    #[test]
    fn every_written_report_is_listed() {
        let mut written: Vec<_> = views::names()
            .filter(|name| !name.starts_with('_'))
            .collect();
        let mut listed: Vec<_> = REPORTS
            .iter()
            .filter(|report| !report.needs_any.is_empty())
            .map(Report::view)
            .collect();
        written.sort_unstable();
        listed.sort_unstable();
        assert_eq!(written, listed);
    }
}
