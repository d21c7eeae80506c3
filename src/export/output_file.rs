//! A file for a result that a program writes itself.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use super::write_atomically;
use crate::{Database, Error, Result, part21};

/// A place for a result, such as a query's rows, where writing destroys no data.
#[derive(Debug, Clone)]
pub struct OutputFile {
    path: PathBuf,
}

impl OutputFile {
    /// Checks that `path` does not lead to a database, a Part 21 file or one of the `inputs`.
    ///
    /// For an input that is a database, its journal, its schema and its imported files are refused
    /// too. The check reads the start of each file, which on Unix drops the process's locks on it,
    /// so do not call this from inside [`Database::query`].
    pub fn new(path: impl AsRef<Path>, inputs: &[&Path]) -> Result<Self> {
        let path = path.as_ref().to_owned();
        // Reading from a pipe would take data out of it.
        let head_of = |path: &Path| {
            if path.is_file() {
                part21::head_of(path)
            } else {
                Vec::new()
            }
        };
        for input in inputs
            .iter()
            .filter(|input| part21::is_sqlite(&head_of(input)))
        {
            let database = Database::open(input)?;
            database.guard_output(&database.read()?, &path)?;
        }
        let head = head_of(&path);
        let is_same = |input: &&Path| {
            input.is_file() && same_file::is_same_file(input, &path).unwrap_or(false)
        };
        let what = if part21::is_sqlite(&head) {
            "a database"
        } else if path.is_file() && inputs.iter().any(is_same) {
            "an input"
        } else if part21::looks_like_part21(&head) {
            "a Part 21 file"
        } else {
            return Ok(Self { path });
        };
        Err(Error::WouldOverwrite { path, what })
    }

    /// Has `write` fill the file, which appears only if that succeeds.
    pub fn write<T, E: From<Error>>(
        &self,
        write: impl FnOnce(&mut File) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut failure = None;
        let outcome = write_atomically(&self.path, |file| {
            write(file).map_err(|error| {
                failure = Some(error);
                Error::Output(io::ErrorKind::Other.into())
            })
        });
        outcome.map_err(|error| failure.unwrap_or_else(|| error.into()))
    }
}
