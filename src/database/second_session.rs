//! Reading one state of a database from two threads.

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use rusqlite::{Connection, ErrorCode};

use super::format::Format;
use super::{Database, Session, Tables};
use crate::threads::side_by_side;
use crate::{Result, Schema, Strictness};

/// What another thread needs to read what a [`Session`] reads, for as long as that lasts.
pub(crate) struct SecondSession<'a> {
    connection: &'a Mutex<Connection>,
    path: &'a Path,
    schema: Schema,
    strictness: Strictness,
}

impl Database {
    /// As [`Self::read`], with a second session that `start` may hand to another thread. That is done
    /// before the tables are verified, so that both threads can get going at once.
    pub(crate) fn read_twice<'a, T>(
        &'a self,
        start: impl FnOnce(SecondSession<'a>) -> T,
    ) -> Result<(Session<'a>, T)> {
        let connection = &*self.second_connection;
        // Compiling any statement has SQLite parse the definitions of all tables and views.
        let parse_definitions = || {
            if let Ok(connection) = connection.try_lock() {
                _ = connection.prepare("SELECT 1 FROM _file");
            }
        };
        let session = side_by_side(|| self.session(self.snapshot()?), parse_definitions).0?;
        let started = start(SecondSession {
            connection,
            path: &self.path,
            schema: session.schema.clone(),
            strictness: session.version.strictness,
        });
        self.verify(|| session.tables()?.verify())?;
        Ok((session, started))
    }
}

impl SecondSession<'_> {
    /// Gives `None`, without running `work`, if it might see another state than the first session.
    pub fn read<T>(self, work: impl FnOnce(&Tables<'_>) -> Result<T>) -> Result<Option<T>> {
        let mut connection = (self.connection.lock()).unwrap_or_else(PoisonError::into_inner);
        let transaction = connection.transaction()?;
        if !shares_state(&transaction)? {
            return Ok(None);
        }
        Format::of(&transaction, self.path)?.upgrade_temporarily(&transaction)?;
        let tables = Tables::load(&transaction, &self.schema.mapping, self.strictness)?;
        work(&tables).map(Some)
    }
}

/// Takes a lock for reading. The first session's lock has kept every writer from committing since it
/// began, unless a user has given the database a write-ahead log.
fn shares_state(connection: &Connection) -> Result<bool> {
    match connection.pragma_query_value(None, "schema_version", |_| Ok(())) {
        Err(error) if error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy) => Ok(false),
        locked => {
            locked?;
            let mode: String =
                connection.pragma_query_value(None, "journal_mode", |row| row.get(0))?;
            Ok(mode != "wal")
        }
    }
}
