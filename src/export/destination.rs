//! Output files, which appear whole and never in place of an input.

mod partial_file;

use std::fs::File;
use std::path::{Path, PathBuf};

use crate::database::{Session, companion, files};
use crate::part21::{self, Input};
use crate::{Database, Error, Result};
use partial_file::PartialFile;

impl Database {
    /// Refuses a path that leads, by any spelling or link, to a database or to one of the inputs.
    pub(crate) fn guard_output(&self, session: &Session<'_>, path: &Path) -> Result<()> {
        let Some(target) = resolve(path) else {
            return Ok(());
        };
        let is_target = |other: &Path| resolve(other).is_some_and(|other| other == target);
        let own = ["", "-journal", "-wal", "-shm"];
        let what = if own
            .iter()
            .any(|suffix| is_target(&companion(&self.path, suffix)))
        {
            "the database"
        } else if !target.is_file() {
            return Ok(());
        } else if part21::is_sqlite(&part21::head_of(&target)) {
            "a database"
        } else if session
            .schema
            .sources
            .iter()
            .any(|source| is_target(Path::new(&source.name)))
        {
            "the schema"
        } else if is_input(&files::all(&session.connection)?, &target) {
            "an imported file"
        } else {
            return Ok(());
        };
        Err(Error::WouldOverwrite {
            path: path.to_owned(),
            what,
        })
    }
}

/// Whether `target` is an imported file. One that has moved since is known by its name and content.
fn is_input(imported: &[files::File], target: &Path) -> bool {
    let spelling = Input::identify(target).map_or_else(|_| target.to_owned(), PathBuf::from);
    let has_content = |sha256: &str| {
        let inputs = Input::from_path(target).unwrap_or_default();
        inputs
            .iter()
            .any(|input| input.digest().is_ok_and(|digest| digest == sha256))
    };
    imported.iter().any(|file| {
        let path = Path::new(&file.path);
        // A path under the target is that of a file imported from an archive.
        path.ancestors()
            .take_while(|path| !path.is_dir())
            .any(|path| path == spelling || resolve(path).as_deref() == Some(target))
            || (!path.exists()
                && path.file_name() == spelling.file_name()
                && has_content(&file.sha256))
    })
}

/// Where a path leads, even if nothing is there yet.
fn resolve(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok().or_else(|| {
        let path = std::path::absolute(path).ok()?;
        Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
    })
}

/// Writes beside `path` and renames, which also leaves any other hard link to it alone.
pub(crate) fn write_atomically<T>(
    path: &Path,
    write: impl FnOnce(&mut File) -> Result<T>,
) -> Result<T> {
    if path.exists() && !path.is_file() {
        // A device or a pipe must be written to, not replaced.
        return write(&mut File::create(path).map_err(Error::io(path))?);
    }
    let target = resolve(path).unwrap_or_else(|| path.to_owned());
    let folder = target.parent().unwrap_or(Path::new("."));
    let mut partial = PartialFile::create(folder).map_err(Error::io(path))?;
    if let Ok(earlier) = target.metadata() {
        // Some file systems have no permissions to keep.
        let _ = partial.file.set_permissions(earlier.permissions());
    }
    let outcome = write(&mut partial.file)?;
    partial.persist(&target).map_err(Error::io(path))?;
    Ok(outcome)
}
