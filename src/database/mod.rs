//! The SQLite file: opening it, its own tables, and moving rows in and out.

mod connection;
pub(crate) mod files;
mod format;
mod hint;
pub(crate) mod insert;
mod query;
pub(crate) mod refinery_driver;
pub(crate) mod reports;
mod tables;
mod types;
pub(crate) mod versions;

use std::path::{Path, PathBuf};

use rusqlite::{Connection, Transaction, TransactionBehavior};

use crate::{Error, Result, Schema, Strictness};
pub(crate) use connection::{companion, create_or_update};
pub(crate) use format::own_tables;
pub(crate) use insert::Inserter;
pub use query::{Rows, Value};
pub use reports::Report;
pub(crate) use tables::Tables;
pub(crate) use types::TypeTable;
use versions::Version;

/// An open database. Each method sees one state of it, and changes it whole or not at all.
#[derive(Debug)]
pub struct Database {
    connection: Connection,
    pub(crate) path: PathBuf,
}

impl Database {
    /// Opens an existing database. [`Import`](crate::Import) and [`Database::create`] make one.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref().to_owned();
        Ok(Self {
            connection: connection::open(&path)?,
            path,
        })
    }

    /// Creates a database with every table of the schema, where an import creates those it needs.
    pub fn create(path: impl AsRef<Path>, schema: &Schema, strictness: Strictness) -> Result<Self> {
        let path = path.as_ref();
        create_or_update(path, 0, |connection| {
            if let Some(version) = Version::current(connection)? {
                return Err(Error::AlreadyCreated {
                    path: path.to_owned(),
                    schema: version.name,
                });
            }
            Version::record_first(connection, schema, strictness, true)?;
            let mut tables = Tables::load(connection, &schema.mapping, strictness)?;
            tables.prepare(schema.mapping.entity_ids())?;
            tables.finish()?;
            Ok(((), true))
        })?;
        Self::open(path)
    }

    /// The schema that the database has now.
    pub fn schema(&self) -> Result<Schema> {
        Ok(self.read()?.schema)
    }

    /// Takes out an imported file, given by name or by path, and returns its path.
    pub fn remove(&mut self, file: &str) -> Result<String> {
        let session = self.write()?;
        let file = files::find(&session.connection, Some(file))?;
        files::remove(&session.tables()?, &file)?;
        session.connection.commit()?;
        Ok(file.path)
    }

    pub(crate) fn read(&self) -> Result<Session<'_>> {
        self.begin(TransactionBehavior::Deferred)
    }

    pub(crate) fn write(&self) -> Result<Session<'_>> {
        connection::tune_for_writing(&self.connection)?;
        self.begin(TransactionBehavior::Immediate)
    }

    fn begin(&self, behavior: TransactionBehavior) -> Result<Session<'_>> {
        let connection = Transaction::new_unchecked(&self.connection, behavior)?;
        let version = self.version()?;
        Ok(Session {
            schema: version.schema(&connection)?,
            version,
            connection,
        })
    }

    fn version(&self) -> Result<Version> {
        Version::current(&self.connection)?.ok_or_else(|| Error::Foreign {
            path: self.path.clone(),
            reason: "it has no schema",
        })
    }
}

/// A transaction, with the schema as it stands in it. Dropping it rolls back.
pub(crate) struct Session<'a> {
    pub connection: Transaction<'a>,
    pub version: Version,
    pub schema: Schema,
}

impl Session<'_> {
    pub fn tables(&self) -> Result<Tables<'_>> {
        Tables::load(
            &self.connection,
            &self.schema.mapping,
            self.version.strictness,
        )
    }
}
