//! The version of the tool's own tables.
//!
//! A file in `format/` is never edited once it is released. A change is a new file.

use std::path::Path;

use refinery::Migration;
use rusqlite::Connection;

use super::refinery_driver;
use crate::{Error, Result};

mod embedded {
    refinery::embed_migrations!("src/database/format");
}

/// "STEP" in ASCII, in the header of every database.
const APPLICATION_ID: i64 = 0x5354_4550;

const HISTORY: &str = "_format_history";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Empty,
    Older,
    Current,
}

/// Known without listing the migrations, which would cost a query most of its time.
const CURRENT: i64 = 1;

impl Format {
    pub fn of(connection: &Connection, path: &Path) -> Result<Self> {
        let sql = "SELECT application_id, user_version, EXISTS (SELECT 1 FROM sqlite_schema) FROM pragma_application_id, pragma_user_version";
        let (application, stamped): (i64, i64) =
            match connection.query_row(sql, [], |row| row.try_into())? {
                (0, 0, false) => return Ok(Self::Empty),
                (application, stamped, _) => (application, stamped),
            };
        if application != APPLICATION_ID {
            return Err(Error::Foreign {
                path: path.to_owned(),
                reason: "it is another program's SQLite file",
            });
        }
        let format = match stamped {
            ..=CURRENT => {
                connection.query_row(&format!("SELECT max(version) FROM {HISTORY}"), [], |row| {
                    row.get(0)
                })?
            }
            newer => newer,
        };
        match format {
            CURRENT => Ok(Self::Current),
            ..CURRENT => Ok(Self::Older),
            _ => Err(Error::NewerFormat {
                path: path.to_owned(),
                format,
            }),
        }
    }
}

/// Creates the tool's tables or brings them up to date, inside the caller's transaction.
pub(super) fn upgrade(connection: &Connection) -> Result<()> {
    refinery_driver::run(connection, HISTORY, &migrations())?;
    connection.pragma_update(None, "application_id", APPLICATION_ID)?;
    Ok(connection.pragma_update(None, "user_version", CURRENT)?)
}

/// The script that creates the tool's tables.
pub(crate) fn own_tables() -> String {
    migrations().iter().filter_map(Migration::sql).collect()
}

fn migrations() -> Vec<Migration> {
    let mut migrations = embedded::migrations::runner().get_migrations().clone();
    migrations.sort();
    migrations
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_current_format_is_the_last_migration() {
        let last = super::migrations()
            .last()
            .map(|migration| i64::from(migration.version()));
        assert_eq!(last, Some(super::CURRENT));
    }
}
