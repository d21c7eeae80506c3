//! Loads files into a database.
//!
//! The reader thread reads each file twice. The first pass finds the type of every instance, and the
//! second converts instances to rows. The caller's thread is the writer, and inserts the rows as
//! they arrive.

mod cancel;
mod convert;
mod first_pass;
mod inputs;
mod known_files;
mod message;
mod out_of_order;
mod outcome;
mod reader_thread;
mod second_pass;
mod writer_thread;

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, mpsc};

use rusqlite::Connection;

use crate::database::versions::Version;
use crate::database::{Ending, Tables, create_or_update};
use crate::{Encoding, Error, Library, Result, Schema, ShortNames, Strictness};
use cancel::Cancellation;
use inputs::{Inputs, Request};
use message::QUEUE_LENGTH;
pub use outcome::{FileOutcome, ImportSummary, ImportedFile};
use reader_thread::{ReaderThread, Settings};
use writer_thread::Writer;

/// An import into a new or existing database.
///
/// It is one transaction. A file that cannot go in whole is left out, and the others go in.
#[must_use]
pub struct Import<'a> {
    database: PathBuf,
    requests: Vec<Request>,
    library: Library,
    schema: Option<Schema>,
    settings: Settings,
    progress: Box<dyn FnMut(u64, u64) + 'a>,
    install_schema: Box<dyn FnMut(&str) -> bool + 'a>,
    cancellation: Cancellation,
}

impl<'a> Import<'a> {
    /// An import into the database at this path.
    pub fn new(database: impl AsRef<Path>) -> Self {
        Self {
            database: database.as_ref().to_owned(),
            requests: Vec::new(),
            library: Library::new(),
            schema: None,
            settings: Settings {
                strictness: Strictness::Lenient,
                replace: false,
                encoding: None,
                short_names: None,
                is_schema_given: false,
            },
            progress: Box::new(|_, _| {}),
            install_schema: Box::new(|_| false),
            cancellation: Cancellation::default(),
        }
    }

    /// Adds a file, or the STEP and IFC files in a folder and the folders under it.
    pub fn path(mut self, path: impl AsRef<Path>) -> Self {
        self.requests.push(Request::Path(path.as_ref().to_owned()));
        self
    }

    /// Adds a file that comes as a stream.
    pub fn stream(mut self, name: &str, stream: impl Read + Send + 'static) -> Self {
        self.requests
            .push(Request::Stream(name.to_owned(), Box::new(stream)));
        self
    }

    /// Uses this schema, whatever the files declare. An existing database must have it already.
    pub fn schema(mut self, schema: Schema) -> Self {
        self.schema = Some(schema);
        self.settings.is_schema_given = true;
        self
    }

    /// Seeks the schema that the files declare here, and not in [`Library::new`].
    pub fn library(mut self, library: Library) -> Self {
        self.library = library;
        self
    }

    /// Sets the strictness of a new database.
    pub fn strictness(mut self, strictness: Strictness) -> Self {
        self.settings.strictness = strictness;
        self
    }

    /// Whether a file whose content has changed takes the place of its earlier import.
    pub fn replace(mut self, replace: bool) -> Self {
        self.settings.replace = replace;
        self
    }

    /// States the encoding of files that have no byte order mark, and of names in zip archives.
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.settings.encoding = Some(encoding);
        self
    }

    /// Also reads these short entity names. The database and its exports have the long ones.
    pub fn short_names(mut self, short_names: ShortNames) -> Self {
        self.settings.short_names = Some(short_names);
        self
    }

    /// Calls `install` when a new database needs a published schema that is not installed.
    ///
    /// It is given the name for `Library::fetch`, and returns whether it has installed the schema.
    pub fn on_missing_schema(mut self, install: impl FnMut(&str) -> bool + 'a) -> Self {
        self.install_schema = Box::new(install);
        self
    }

    /// Stops the import soon after `flag` is set, by any thread or by the progress callback.
    ///
    /// [`Self::run`] then returns [`Cancelled`](crate::ImportError::Cancelled), and the database is
    /// as it was. Waiting for a stream or for another program's lock is not cut short.
    ///
    /// ```
    /// use std::sync::Arc;
    /// use std::sync::atomic::{AtomicBool, Ordering};
    /// use stepdb::{Error, Import, ImportError};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("parts.db");
    /// let stop = Arc::new(AtomicBool::new(false));
    /// let outcome = Import::new(&path)
    ///     .path("samples/motor.step")
    ///     .cancel_on(Arc::clone(&stop))
    ///     .on_progress(|_, _| stop.store(true, Ordering::Relaxed))
    ///     .run();
    /// assert!(matches!(outcome, Err(Error::Import(ImportError::Cancelled))));
    /// assert!(!path.exists());
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn cancel_on(mut self, flag: Arc<AtomicBool>) -> Self {
        self.cancellation = Cancellation(Some(flag));
        self
    }

    /// Calls `progress` now and then with the bytes done and the bytes in all.
    ///
    /// The two are equal once all rows are written, and only the indexes and views remain.
    pub fn on_progress(mut self, progress: impl FnMut(u64, u64) + 'a) -> Self {
        self.progress = Box::new(progress);
        self
    }

    /// Runs the import. A fault in one file is no error, but a [`FileOutcome::Skipped`].
    pub fn run(mut self) -> Result<ImportSummary> {
        let (database, cancellation) = (self.database.clone(), self.cancellation.clone());
        let requests = std::mem::take(&mut self.requests);
        let mut inputs = Inputs::gather(requests, &database, self.settings.encoding);
        if !database.exists() && self.schema.is_none() {
            // Installing may mean asking the user, so it comes before the file is created and locked.
            self.schema = inputs.declared_schema(&self.library, &mut self.install_schema);
        }
        create_or_update(&database, inputs.bytes, |connection| {
            let summary = match self.choose_schema(connection, &mut inputs)? {
                Some(schema) => ImportSummary {
                    schema: schema.name().to_owned(),
                    files: cancellation
                        .watch(connection, || self.load(connection, &schema, inputs))?,
                },
                None => ImportSummary {
                    schema: String::new(),
                    files: inputs.into_failures(),
                },
            };
            let has_changed = summary
                .files
                .iter()
                .any(|file| matches!(file, FileOutcome::Imported(_)));
            Ok(match has_changed {
                true => Ending::Commit(summary),
                false => Ending::Rollback(summary),
            })
        })
    }

    /// The database's schema, or for a new one the schema that was given or that the files declare.
    fn choose_schema(
        &mut self,
        connection: &Connection,
        inputs: &mut Inputs,
    ) -> Result<Option<Schema>> {
        let Some(version) = Version::current(connection)? else {
            return Ok(self
                .schema
                .take()
                .or_else(|| inputs.declared_schema(&self.library, &mut self.install_schema)));
        };
        if self.settings.strictness == Strictness::Strict
            && version.strictness != Strictness::Strict
        {
            return Err(Error::NotStrict);
        }
        self.settings.strictness = version.strictness;
        if let Some(given) = self
            .schema
            .as_ref()
            .filter(|given| given.fingerprint() == version.fingerprint)
        {
            return Ok(Some(given.clone()));
        }
        let held = version.schema(connection)?;
        match &self.schema {
            Some(given)
                if self.settings.is_schema_given && given.mapping.model != held.mapping.model =>
            {
                Err(Error::OtherSchema {
                    held: version.name,
                    given: given.name().to_owned(),
                })
            }
            _ => Ok(Some(held)),
        }
    }

    fn load(
        &mut self,
        connection: &Connection,
        schema: &Schema,
        mut inputs: Inputs,
    ) -> Result<Vec<FileOutcome>> {
        let (mapping, strictness, total) =
            (&*schema.mapping, self.settings.strictness, inputs.bytes);
        let has_one_file = inputs.is_single();
        let reader = ReaderThread::new(connection, mapping, &self.settings)?;
        let held = Version::current(connection)?;
        let is_new = held.is_none();
        std::thread::scope(|scope| {
            // Dropping the receiver, on any return from here, is what stops the reader.
            let (sender, receiver) = mpsc::sync_channel(QUEUE_LENGTH);
            scope.spawn(move || {
                // A new database records this, and the writer has more to do at first than the reader.
                if is_new {
                    schema.fingerprint();
                }
                reader.run(inputs, sender);
            });
            let (version, tables) = match held {
                Some(version) => (
                    version,
                    Tables::load_for_writing(connection, mapping, strictness)?,
                ),
                None => (
                    Version::record_first(connection, schema, strictness, false)?,
                    Tables::load(connection, mapping, strictness)?,
                ),
            };
            let mut writer = Writer::new(schema, tables, version.number, has_one_file)?;
            let mut report = |done| {
                (self.progress)(done, total);
                self.cancellation.check()
            };
            writer.run(receiver, |done| report(done.min(total.saturating_sub(1))))?;
            // The rows can then go to disk while the indexes are built. For a database that others
            // may be reading it would shut them out sooner.
            if is_new && writer.has_imported() {
                connection.cache_flush()?;
            }
            report(total)?;
            writer.finish()
        })
    }
}
