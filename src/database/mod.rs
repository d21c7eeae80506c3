//! The SQLite file: opening it, its own tables, and moving rows in and out.

mod connection;
mod file_keys;
pub(crate) mod files;
mod format;
mod id_digest;
pub(crate) mod insert;
mod lock_wait;
mod maths;
mod query;
mod query_suggestions;
pub(crate) mod refinery_driver;
pub(crate) mod reports;
mod second_session;
pub(crate) mod sqlite_schema;
mod statement;
mod tables;
mod types;
mod verify;
pub(crate) mod versions;
mod views;

use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use rusqlite::{Connection, Transaction, TransactionBehavior};

use crate::{Error, Result, Schema, Strictness};
pub(crate) use connection::{Ending, companion, create_or_update};
use format::Format;
pub(crate) use id_digest::IdDigest;
pub(crate) use insert::Inserter;
pub use lock_wait::on_lock_wait;
pub use query::{Parameters, Rows, Value};
pub use reports::Report;
pub(crate) use second_session::SecondSession;
pub(crate) use tables::{Tables, derived_tables};
pub(crate) use types::TypeTable;
use versions::Version;

/// An open database. Each method sees one state of it, and changes it whole or not at all.
#[derive(Debug)]
pub struct Database {
    connection: Connection,
    /// For another thread. It is opened at once, since the path may later lead to another file or to none.
    second_connection: Box<Mutex<Connection>>,
    pub(crate) path: PathBuf,
    /// The schema that was compiled last, with its fingerprint.
    compiled: RefCell<Option<(String, Schema)>>,
    /// SQLite's `data_version` when the tables were last found to be as the mapping has them.
    verified: Cell<Option<i64>>,
}

impl Database {
    /// Opens an existing database. [`Import`](crate::Import) and [`Database::create`] make one.
    ///
    /// One that an earlier release wrote gives this release's answers, and stays as it is until
    /// something is written to it.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref().to_owned();
        let [connection, second] = connection::open_twice(&path)?;
        Ok(Self {
            connection,
            second_connection: Box::new(Mutex::new(second)),
            path,
            compiled: RefCell::default(),
            verified: Cell::default(),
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
            Ok(Ending::Commit(()))
        })?;
        Self::open(path)
    }

    /// Adds every table of its schema that the database lacks, and gives how many entities gained one.
    ///
    /// It fails if the database does not have the `expected` schema, or is less strict than asked for.
    pub fn add_missing_tables(
        &mut self,
        expected: Option<&Schema>,
        strictness: Strictness,
    ) -> Result<usize> {
        let session = self.write()?;
        let mapping = &session.schema.mapping;
        if let Some(given) = expected.filter(|given| given.mapping.model != mapping.model) {
            return Err(Error::OtherSchema {
                held: session.version.name,
                given: given.name().to_owned(),
            });
        }
        if strictness == Strictness::Strict && session.version.strictness != strictness {
            return Err(Error::NotStrict);
        }
        let mut tables = session.tables()?;
        let absent: Vec<_> = mapping
            .entity_ids()
            .filter(|&entity| !tables.has(entity))
            .collect();
        tables.prepare(absent.iter().copied())?;
        tables.complete()?;
        session.version.mark_complete(&session.connection)?;
        session.connection.commit()?;
        Ok(absent.len())
    }

    /// Brings stepdb's own tables and views up to this release, for other programs to read.
    ///
    /// Every method that writes does so too. It gives `false` if there was nothing to change.
    pub fn upgrade(&mut self) -> Result<bool> {
        let state = |connection: &Connection| {
            let definitions: i64 =
                connection.pragma_query_value(None, "schema_version", |row| row.get(0))?;
            Ok::<_, Error>((Format::of(connection, &self.path)?, definitions))
        };
        let before = state(&self.connection)?;
        let session = self.write()?;
        session.tables()?.refresh_views()?;
        let has_changed = state(&session.connection)? != before;
        session.connection.commit()?;
        Ok(has_changed)
    }

    /// The schema that the database has now.
    pub fn schema(&self) -> Result<Schema> {
        let _transaction = self.begin(TransactionBehavior::Deferred)?;
        Ok(self.current_schema()?.1)
    }

    /// The `file_id` that reports give an imported file, which is given by name or by path.
    pub fn file_id(&self, file: &str) -> Result<i64> {
        Ok(files::find(&self.connection, Some(file))?.id)
    }

    /// Takes out an imported file, given by name or by path, and returns its path.
    pub fn remove(&mut self, file: &str) -> Result<String> {
        let session = self.write()?;
        let file = files::find(&session.connection, Some(file))?;
        files::remove(&session.tables()?, &file)?;
        session.connection.commit()?;
        Ok(file.path)
    }

    /// Starts to read instances, once it is sure that the tables are as the mapping has them.
    pub(crate) fn read(&self) -> Result<Session<'_>> {
        let session = self.session(self.snapshot()?)?;
        self.verify(|| session.tables()?.verify())?;
        Ok(session)
    }

    /// Runs `verification` of the tables, unless no other connection has written since it last passed.
    fn verify(&self, verification: impl FnOnce() -> Result<()>) -> Result<()> {
        let state = (self.connection).pragma_query_value(None, "data_version", |row| row.get(0))?;
        if self.verified.get() != Some(state) {
            verification()?;
            self.verified.set(Some(state));
        }
        Ok(())
    }

    /// Starts to write, with the format and the views brought up to date.
    pub(crate) fn write(&self) -> Result<Session<'_>> {
        connection::tune_for_writing(&self.connection)?;
        let transaction = self.begin(TransactionBehavior::Immediate)?;
        Format::of(&transaction, &self.path)?.upgrade(&transaction)?;
        let session = self.session(transaction)?;
        Tables::load_for_writing(
            &session.connection,
            &session.schema.mapping,
            session.version.strictness,
        )?;
        Ok(session)
    }

    /// A transaction that sees this release's tables and views, without changing the file.
    ///
    /// It compiles the schema only if another release wrote the database.
    fn snapshot(&self) -> Result<Transaction<'_>> {
        let transaction = self.begin(TransactionBehavior::Deferred)?;
        Format::of(&transaction, &self.path)?.upgrade_temporarily(&transaction)?;
        if views::are_current(&transaction)? {
            return Ok(transaction);
        }
        let session = self.session(transaction)?;
        self.verify(|| session.tables()?.verify())?;
        session.tables()?.views()?.hide_stale(&session.connection)?;
        Ok(session.connection)
    }

    fn begin(&self, behavior: TransactionBehavior) -> Result<Transaction<'_>> {
        Ok(Transaction::new_unchecked(&self.connection, behavior)?)
    }

    fn session<'a>(&self, connection: Transaction<'a>) -> Result<Session<'a>> {
        let (version, schema) = self.current_schema()?;
        Ok(Session {
            connection,
            version,
            schema,
        })
    }

    /// Compiles the schema once, and again only after a migration, which another program may make.
    fn current_schema(&self) -> Result<(Version, Schema)> {
        let version = Version::current(&self.connection)?.ok_or_else(|| Error::Foreign {
            path: self.path.clone(),
            reason: "it has no schema",
        })?;
        let mut compiled = self.compiled.borrow_mut();
        let schema = match &*compiled {
            Some((fingerprint, schema)) if *fingerprint == version.fingerprint => schema.clone(),
            _ => version.schema(&self.connection)?,
        };
        *compiled = Some((version.fingerprint.clone(), schema.clone()));
        Ok((version, schema))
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
