//! The version of stepdb's own tables: telling it, upgrading it, and reading an older one.

use std::path::Path;

use refinery::Migration;
use rusqlite::Connection;

use super::sqlite_schema;
use super::{file_keys, refinery_driver};
use crate::sql::format::{SCRIPTS, own_tables};
use crate::{Error, Result};

/// "STEP" in ASCII, in the header of every database.
const APPLICATION_ID: i64 = 0x5354_4550;

const HISTORY: &str = "_format_history";

const CURRENT: i64 = SCRIPTS.len() as i64;

/// The views that format 1 made. It kept no list of them.
const VIEWS_OF_FORMAT_1: [&str; 24] = [
    "_context_unit",
    "_definition",
    "_entity_of",
    "_ifc_parent",
    "_ifc_predefined_set",
    "_ifc_type",
    "_ifc_value",
    "_measure",
    "_named_unit",
    "_owner",
    "_reference",
    "_resolved_reference",
    "_stub",
    "_unit",
    "_usage",
    "report_analyses",
    "report_bom",
    "report_dimensions",
    "report_element_properties",
    "report_elements",
    "report_external_references",
    "report_parts",
    "report_properties",
    "report_tolerances",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    /// A file with no tables at all.
    Empty,
    /// An earlier format, or a copy made by `.dump` or `.clone`, which has lost its header.
    Outdated {
        version: i64,
    },
    Current,
}

impl Format {
    pub fn of(connection: &Connection, path: &Path) -> Result<Self> {
        let header = |field| connection.pragma_query_value(None, field, |row| row.get::<_, i64>(0));
        let (application, stamped) = (header("application_id")?, header("user_version")?);
        let is_stamped = application == APPLICATION_ID;
        if !is_stamped {
            let sql = "SELECT count(*), total(name IN ('_format_history', '_schema_source', '_instance')) = 3 FROM main.sqlite_schema";
            match (
                application,
                stamped,
                connection.query_row(sql, [], |row| row.try_into())?,
            ) {
                (0, 0, (0, _)) => return Ok(Self::Empty),
                (0, _, (_, true)) => {}
                _ => {
                    return Err(Error::Foreign {
                        path: path.to_owned(),
                        reason: "it is another program's SQLite file",
                    });
                }
            }
        }
        let version = if is_stamped && stamped > CURRENT {
            stamped
        } else {
            let sql = format!("SELECT max(version) FROM {HISTORY}");
            connection.query_row(&sql, [], |row| row.get(0))?
        };
        match version {
            CURRENT if is_stamped => Ok(Self::Current),
            ..=CURRENT => Ok(Self::Outdated { version }),
            format => Err(Error::NewerFormat {
                path: path.to_owned(),
                format,
            }),
        }
    }

    /// Creates stepdb's own tables or brings them up to date, inside the caller's transaction.
    pub fn upgrade(self, connection: &Connection) -> Result<()> {
        if self == Self::Current {
            return Ok(());
        }
        // A checkout on Windows may have changed the line ends, which refinery's checksum covers.
        let migration = |(name, script): &(&str, &str)| {
            Migration::unapplied(name, &script.replace("\r\n", "\n"))
        };
        let migrations = SCRIPTS.iter().map(migration).collect::<Result<Vec<_>, _>>();
        refinery_driver::run(
            connection,
            HISTORY,
            &migrations.map_err(refinery_driver::failure)?,
            &|script| connection.execute_batch(script),
        )?;
        self.fill_new_tables(connection)?;
        connection.pragma_update(None, "application_id", APPLICATION_ID)?;
        Ok(connection.pragma_update(None, "user_version", CURRENT)?)
    }

    /// Supplies what [`Self::upgrade`] would add, as temporary objects that a rollback removes.
    pub fn upgrade_temporarily(self, connection: &Connection) -> Result<()> {
        if !matches!(self, Self::Outdated { version: ..CURRENT }) {
            return Ok(());
        }
        let model = Connection::open_in_memory()?;
        model.execute_batch(&own_tables())?;
        let held = sqlite_schema::by_name(connection)?;
        for wanted in sqlite_schema::objects(&model)? {
            let is_needed = match (wanted.kind.as_str(), held.get(&wanted.name)) {
                ("view", Some(view)) => view.sql != wanted.sql,
                // A temporary index can only be on a temporary table.
                ("index", _) => !held.contains_key(&wanted.table),
                (_, found) => found.is_none(),
            };
            if is_needed {
                connection.execute_batch(&sqlite_schema::temporary(&wanted.sql))?;
            }
        }
        self.fill_new_tables(connection)
    }

    /// Gives the tables that this format lacked their first rows.
    fn fill_new_tables(self, connection: &Connection) -> Result<()> {
        if self == (Self::Outdated { version: 1 }) {
            let mut insert = connection
                .prepare("INSERT INTO _view SELECT name FROM main.sqlite_schema WHERE name = ?")?;
            for view in VIEWS_OF_FORMAT_1 {
                insert.execute([view])?;
            }
            file_keys::record_missing(connection)?;
        }
        Ok(())
    }
}
