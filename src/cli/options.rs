//! The arguments that several commands share.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use stepdb::{Database, Library, Schema, Strictness};

/// A wrong use of a command that clap cannot see by itself. It ends the run with status 2.
#[derive(Debug)]
pub struct UsageError(pub &'static str);

impl fmt::Display for UsageError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

impl std::error::Error for UsageError {}

pub const DATABASE: &str = "The SQLite file";
pub const DATABASE_OR_FILE: &str = "The SQLite file, or a Part 21 file for a quick look";
pub const SCHEMA: &str = "An EXPRESS file, the name of a schema, or a database";

/// Call this before the file is opened as a database: closing it would drop SQLite's locks.
pub fn is_sqlite(path: &Path) -> bool {
    let mut magic = [0; 16];
    path.is_file()
        && File::open(path)
            .and_then(|mut file| file.read_exact(&mut magic))
            .is_ok()
        && &magic == b"SQLite format 3\0"
}

/// Where to seek a schema and those that it interfaces.
#[derive(Args)]
pub struct Search {
    /// Also seek schemas in this folder and those under it
    #[arg(short = 'I', long = "include", value_name = "DIR")]
    includes: Vec<PathBuf>,
    /// The schema to use, in a file of several
    #[arg(long, value_name = "NAME")]
    pub root: Option<String>,
}

impl Search {
    pub fn library(&self) -> Library {
        self.includes.iter().fold(Library::new(), Library::include)
    }

    /// A database stands for the schema that it has.
    pub fn load(&self, schema: &Path) -> Result<Schema> {
        if is_sqlite(schema) {
            return Ok(Database::open(schema)?.schema()?);
        }
        Ok(self.library().load(schema, self.root.as_deref())?)
    }
}

#[derive(Args, Clone, Copy)]
pub struct Strict {
    /// Have SQLite enforce the schema, and refuse data with any problem
    #[arg(long)]
    strict: bool,
}

impl From<Strict> for Strictness {
    fn from(Strict { strict }: Strict) -> Self {
        if strict { Self::Strict } else { Self::Lenient }
    }
}
