//! The database that a command reads, or a Part 21 file in its place.

use std::ops::Deref;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use stepdb::{Database, Error, FileOutcome, Import, ReadErrorKind, printable};
use tempfile::TempDir;

use crate::download::Download;
use crate::options::{DATABASE_OR_FILE, Search, UsageError, is_sqlite};
use crate::output::{counted, note};

#[derive(Args)]
pub struct Input {
    #[arg(value_name = "DB", help = DATABASE_OR_FILE)]
    pub database: PathBuf,
    /// For a Part 21 file: an EXPRESS file or a schema's name [default: what the file declares]
    #[arg(long)]
    schema: Option<PathBuf>,
    #[command(flatten)]
    search: Search,
}

impl Input {
    pub fn open(&self) -> Result<Opened> {
        let opened = Opened::new(&self.database, self.schema.as_deref(), &self.search)?;
        if self.schema.is_some() && !opened.is_temporary() {
            return Err(UsageError(
                "a database has its own schema; --schema is for a Part 21 file",
            )
            .into());
        }
        Ok(opened)
    }
}

pub struct Opened {
    database: Database,
    /// It follows the database, so that it is removed after that is closed.
    folder: Option<TempDir>,
}

impl Opened {
    /// Opens a database, or imports a Part 21 file into a temporary one, under `schema` if given.
    pub fn new(path: &Path, schema: Option<&Path>, search: &Search) -> Result<Self> {
        match Database::open(path) {
            Err(foreign @ Error::Foreign { .. }) if !is_sqlite(path) && !path.is_dir() => {
                Self::import(path, schema, search).map_err(|error| match error.downcast_ref() {
                    Some(Error::Read(read)) if matches!(read.kind(), ReadErrorKind::NotPart21) => {
                        foreign.into()
                    }
                    _ => error,
                })
            }
            opened => Ok(Self {
                database: opened?,
                folder: None,
            }),
        }
    }

    /// Whether it stands for a Part 21 file, so that nothing written to it would last.
    pub fn is_temporary(&self) -> bool {
        self.folder.is_some()
    }

    fn import(file: &Path, schema: Option<&Path>, search: &Search) -> Result<Self> {
        let folder = tempfile::Builder::new().prefix("stepdb-").tempdir()?;
        let path = folder.path().join("quick-look.db");
        let download = Download::default();
        let mut import = Import::new(&path)
            .library(search.library())
            .path(file)
            .on_missing_schema(|name| download.is_wanted(name) && download.install(name));
        if let Some(schema) = schema {
            import = import.schema(search.load(schema)?);
        }
        for outcome in import.run()?.files {
            match outcome {
                FileOutcome::Skipped(error) => return Err(error.into()),
                FileOutcome::Imported(file) if file.problems > 0 || file.encoding_guessed => {
                    note(format_args!(
                        "warning: {}: {}{}",
                        printable(&file.file),
                        counted(file.problems, "problem"),
                        if file.encoding_guessed {
                            "; some text was read as Windows-1252, which is a guess"
                        } else {
                            ""
                        }
                    ))
                }
                _ => {}
            }
        }
        let database = Database::open(&path)?;
        // Unix keeps an open file readable after its name is gone, so even a kill leaves nothing.
        if cfg!(unix) {
            std::fs::remove_dir_all(folder.path())?;
        }
        Ok(Self {
            database,
            folder: Some(folder),
        })
    }
}

impl Deref for Opened {
    type Target = Database;

    fn deref(&self) -> &Database {
        &self.database
    }
}
