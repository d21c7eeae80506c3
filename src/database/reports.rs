//! The reports that a database has.

use rusqlite::Connection;

use super::{Database, Tables, views};
use crate::{Error, Result, family, reports, suggest};

/// A view that answers a common question.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Report {
    view: &'static str,
    description: &'static str,
}

const PREFIX: &str = "report_";

/// The reports that are part of the format, which every database has.
const FILES: Report = Report {
    view: "report_files",
    description: "The imported files, with their counts of instances and problems",
};
const OF_THE_FORMAT: [Report; 3] = [
    Report {
        view: "report_problems",
        description: "Where the files break their schema",
    },
    Report {
        view: "report_instances",
        description: "Every instance, with its file, number and entity",
    },
    Report {
        view: "report_migrations",
        description: "The schemas that the database has had",
    },
];

/// The reports that a database has, in the order in which they are listed.
pub(crate) fn present(connection: &Connection) -> Result<Vec<Report>> {
    let installed = views::installed(connection)?;
    let declared = family::reports()
        .chain(reports::OF_EVERY_SCHEMA)
        .filter(|report| installed.contains(report.view.name))
        .map(|report| Report {
            view: report.view.name,
            description: report.description,
        });
    Ok([FILES]
        .into_iter()
        .chain(declared)
        .chain(OF_THE_FORMAT)
        .collect())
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
        let snapshot = self.snapshot()?;
        present(&snapshot)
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

/// Drops every report and helper view, so that the tables under them can change.
pub(crate) fn drop_all(tables: &Tables<'_>) -> Result<()> {
    views::drop_reports(tables.connection)
}
