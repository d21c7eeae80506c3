//! Loads files into a database.
//!
//! One thread reads each file twice: `survey` finds the type of every instance, and `convert`
//! turns instances into rows. The caller's thread, in `write`, inserts the rows as they arrive.

mod convert;
mod feed;
mod message;
mod order;
mod sources;
mod survey;
mod write;

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::mpsc;

use rusqlite::Connection;

use crate::database::versions::Version;
use crate::database::{Tables, create_or_update};
use crate::{Encoding, Error, Library, Result, Schema, Strictness};
use feed::Feed;
use sources::{Source, Sources};
use write::Writer;

/// How many batches of rows may wait for the writer.
const QUEUE_LENGTH: usize = 64;

/// How many bytes of rows a table gathers before they are inserted.
const BATCH_BYTES: usize = 96 << 10;

/// An import into a new or existing database.
///
/// It is one transaction. A file that cannot go in whole is left out, and the others go in.
#[must_use]
pub struct Import<'a> {
    database: PathBuf,
    sources: Vec<Source>,
    library: Library,
    schema: Option<Schema>,
    strictness: Strictness,
    replace: bool,
    encoding: Option<Encoding>,
    progress: Box<dyn FnMut(u64, u64) + 'a>,
}

/// What an import did.
#[derive(Debug)]
#[non_exhaustive]
pub struct ImportSummary {
    /// The name of the database's schema. It is empty if no file led to one.
    pub schema: String,
    /// What became of each file.
    pub files: Vec<FileOutcome>,
}

/// What became of one file.
#[derive(Debug)]
#[non_exhaustive]
pub enum FileOutcome {
    /// It went in.
    Imported(ImportedFile),
    /// The database already has this path with this content.
    Unchanged(String),
    /// It was left out. The error names it.
    Skipped(Error),
}

/// A file that went in.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ImportedFile {
    /// Its path, as it was given.
    pub file: String,
    /// How many instances it has.
    pub instances: u64,
    /// How many rows it added to `report_problems`.
    pub problems: u64,
    /// Whether it holds bytes that were taken for Windows-1252 for want of anything better.
    pub encoding_guessed: bool,
}

impl<'a> Import<'a> {
    /// An import into the database at this path.
    pub fn new(database: impl AsRef<Path>) -> Self {
        Self {
            database: database.as_ref().to_owned(),
            sources: Vec::new(),
            library: Library::new(),
            schema: None,
            strictness: Strictness::Lenient,
            replace: false,
            encoding: None,
            progress: Box::new(|_, _| {}),
        }
    }

    /// Adds a file, or the STEP and IFC files in a folder and the folders under it.
    pub fn path(mut self, path: impl AsRef<Path>) -> Self {
        self.sources.push(Source::Path(path.as_ref().to_owned()));
        self
    }

    /// Adds a file that comes as a stream.
    pub fn stream(mut self, name: &str, stream: impl Read + Send + 'static) -> Self {
        self.sources
            .push(Source::Stream(name.to_owned(), Box::new(stream)));
        self
    }

    /// Uses this schema, whatever the files declare. An existing database must have it already.
    pub fn schema(mut self, schema: Schema) -> Self {
        self.schema = Some(schema);
        self
    }

    /// Seeks the schema that the files declare here, and not in [`Library::new`].
    pub fn library(mut self, library: Library) -> Self {
        self.library = library;
        self
    }

    /// Sets the strictness of a new database.
    pub fn strictness(mut self, strictness: Strictness) -> Self {
        self.strictness = strictness;
        self
    }

    /// Whether a file whose content has changed takes the place of its earlier import.
    pub fn replace(mut self, replace: bool) -> Self {
        self.replace = replace;
        self
    }

    /// States the encoding of files that have no byte order mark.
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.encoding = Some(encoding);
        self
    }

    /// Calls `progress` now and then with the bytes done and the bytes in all.
    pub fn on_progress(mut self, progress: impl FnMut(u64, u64) + 'a) -> Self {
        self.progress = Box::new(progress);
        self
    }

    /// Runs the import. A fault in one file is no error, but a [`FileOutcome::Skipped`].
    pub fn run(mut self) -> Result<ImportSummary> {
        let mut sources = Sources::gather(std::mem::take(&mut self.sources), &self.database);
        create_or_update(&self.database.clone(), sources.bytes, |connection| {
            let Some(schema) = self.choose_schema(connection, &mut sources)? else {
                return Ok((
                    ImportSummary {
                        schema: String::new(),
                        files: sources.into_failures(),
                    },
                    false,
                ));
            };
            let files = self.load(connection, &schema, sources)?;
            let has_changed = files
                .iter()
                .any(|file| matches!(file, FileOutcome::Imported(_)));
            Ok((
                ImportSummary {
                    schema: schema.name().to_owned(),
                    files,
                },
                has_changed,
            ))
        })
    }

    fn choose_schema(
        &mut self,
        connection: &Connection,
        sources: &mut Sources,
    ) -> Result<Option<Schema>> {
        let Some(version) = Version::current(connection)? else {
            return Ok(self
                .schema
                .clone()
                .or_else(|| sources.declared_schema(&self.library, self.encoding)));
        };
        if self.strictness == Strictness::Strict && version.strictness != Strictness::Strict {
            return Err(Error::NotStrict);
        }
        self.strictness = version.strictness;
        if let Some(given) = self
            .schema
            .as_ref()
            .filter(|given| given.fingerprint() == version.fingerprint)
        {
            return Ok(Some(given.clone()));
        }
        let held = version.schema(connection)?;
        match &self.schema {
            Some(given) if given.mapping.model != held.mapping.model => Err(Error::OtherSchema {
                held: version.name,
                given: given.name().to_owned(),
            }),
            _ => Ok(Some(held)),
        }
    }

    fn load(
        &mut self,
        connection: &Connection,
        schema: &Schema,
        sources: Sources,
    ) -> Result<Vec<FileOutcome>> {
        let (sender, receiver) = mpsc::sync_channel(QUEUE_LENGTH);
        let settings = feed::Settings {
            strictness: self.strictness,
            replace: self.replace,
            encoding: self.encoding,
            takes_any_family: self.schema.is_some(),
        };
        let feed = Feed::new(connection, &schema.mapping, settings, sender)?;
        let total = sources.bytes;
        std::thread::scope(|scope| {
            scope.spawn(move || feed.run(sources));
            // Dropping the receiver, on any return from here, is what stops the other thread.
            let receiver = receiver;
            let (mapping, strictness) = (&*schema.mapping, self.strictness);
            let (version, tables) = match Version::current(connection)? {
                Some(version) => (
                    version,
                    Tables::load_for_writing(connection, mapping, strictness)?,
                ),
                None => (
                    Version::record_first(connection, schema, strictness, false)?,
                    Tables::load(connection, mapping, strictness)?,
                ),
            };
            let writer = Writer::new(tables, version.number)?;
            writer.run(receiver, |done| (self.progress)(done.min(total), total))
        })
    }
}
