//! Runs refinery inside a transaction that is already open.
//!
//! Its own driver commits as it goes, which would part a migration from the work around it.

use refinery::traits::sync::{Migrate, Query, Transaction};
use refinery::{Migration, Runner};
use rusqlite::Connection;
use time::OffsetDateTime;

use crate::{Error, Result};

struct Driver<'a> {
    connection: &'a Connection,
    execute: &'a dyn Fn(&str) -> rusqlite::Result<()>,
}

/// Applies those of `migrations` that the table `history` does not list, and verifies the rest.
///
/// Each script is given to `execute`.
pub(crate) fn run(
    connection: &Connection,
    history: &str,
    migrations: &[Migration],
    execute: &dyn Fn(&str) -> rusqlite::Result<()>,
) -> Result<()> {
    let mut runner = Runner::new(migrations).set_grouped(true);
    runner
        .set_migration_table_name(history)
        .run(&mut Driver {
            connection,
            execute,
        })
        .map_err(failure)?;
    Ok(())
}

pub(crate) fn failure(error: refinery::Error) -> Error {
    let message = match error.kind() {
        refinery::error::Kind::Connection(_, cause) => match cause.downcast_ref() {
            Some(rusqlite::Error::SqliteFailure(code, message)) => {
                return rusqlite::Error::SqliteFailure(*code, message.clone()).into();
            }
            Some(rusqlite::Error::SqlInputError { msg, .. }) => msg.clone(),
            _ => cause.to_string(),
        },
        _ => error.to_string(),
    };
    Error::History { message }
}

impl Transaction for Driver<'_> {
    type Error = rusqlite::Error;

    fn execute<'a, T: Iterator<Item = &'a str>>(
        &mut self,
        mut queries: T,
    ) -> rusqlite::Result<usize> {
        queries.try_fold(0, |count, query| (self.execute)(query).map(|()| count + 1))
    }
}

impl Query<Vec<Migration>> for Driver<'_> {
    fn query(&mut self, query: &str) -> rusqlite::Result<Vec<Migration>> {
        // refinery compares versions, names and checksums, but never dates.
        let applied = |row: &rusqlite::Row<'_>| {
            let checksum = row.get::<_, String>(3)?.parse().unwrap_or_default();
            Ok(Migration::applied(
                row.get(0)?,
                row.get(1)?,
                OffsetDateTime::UNIX_EPOCH,
                checksum,
            ))
        };
        self.connection
            .prepare(query)?
            .query_map([], applied)?
            .collect()
    }
}

impl Migrate for Driver<'_> {}
