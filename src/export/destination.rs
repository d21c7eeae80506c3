//! Output files, which appear whole and never in place of an input.

use std::fs::File;
use std::path::{Path, PathBuf};

use crate::database::{Session, files};
use crate::{Database, Error, Result};

impl Database {
    /// Refuses a path that leads, by any spelling or link, to the database or to one of its inputs.
    pub(crate) fn guard_output(&self, session: &Session<'_>, path: &Path) -> Result<()> {
        let own = ["", "-journal", "-wal", "-shm"].map(|suffix| {
            let mut name = self.path.clone().into_os_string();
            name.push(suffix);
            (PathBuf::from(name), "the database")
        });
        let imported = files::all(&session.connection)?
            .into_iter()
            .map(|file| (PathBuf::from(file.path), "an imported file"));
        let schemas = session
            .schema
            .sources
            .iter()
            .map(|source| (PathBuf::from(&source.name), "the schema"));
        let target = resolve(path);
        // A path under the target is that of a file imported from an archive.
        let is_hit = |other: &Path| {
            target.as_ref().is_some_and(|target| {
                resolve(other).is_some_and(|other| other == *target)
                    || (target.is_file() && other.starts_with(target))
            })
        };
        match own
            .into_iter()
            .chain(imported)
            .chain(schemas)
            .find(|(other, _)| is_hit(other))
        {
            Some((_, what)) => Err(Error::WouldOverwrite {
                path: path.to_owned(),
                what,
            }),
            None => Ok(()),
        }
    }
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
    // tempfile's own way of creating a file would make it private to its owner.
    let partial = tempfile::Builder::new()
        .prefix(".stepdb-")
        .make_in(folder, |path| File::create_new(path));
    let mut partial = partial.map_err(Error::io(path))?;
    let outcome = write(partial.as_file_mut())?;
    partial.as_file().sync_all().map_err(Error::io(path))?;
    partial
        .persist(&target)
        .map_err(|error| Error::io(path)(error.error))?;
    Ok(outcome)
}
