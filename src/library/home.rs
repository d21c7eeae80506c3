//! The installed schemas. Each is one file, `schemas/<name>.exp`, whose first schema is the root.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{env, fs};

use super::LibraryError;
use super::files::{SchemaFile, has_extension};
use crate::family::editions::{self, Published};

/// The modules of the standard all use these file names.
const GENERIC_NAMES: &[&str] = &["arm", "mim", "arm_lf", "mim_lf"];

#[derive(Debug, Clone)]
pub(super) struct Home {
    /// `None` for a user without a data folder, who can still use every other schema.
    folder: Option<PathBuf>,
}

impl Home {
    pub(super) fn from_environment() -> Home {
        let chosen = env::var_os("STEPDB_HOME")
            .filter(|home| !home.is_empty())
            .map(PathBuf::from);
        let home = chosen.or_else(|| Some(dirs::data_dir()?.join("stepdb")));
        home.map_or(Home { folder: None }, |home| Home::at(&home))
    }

    pub(super) fn at(home: &Path) -> Home {
        Home {
            folder: Some(home.join("schemas")),
        }
    }

    /// The file installed under `name`.
    pub(super) fn file(&self, name: &str) -> Option<PathBuf> {
        self.path(name).ok().filter(|path| path.is_file())
    }

    /// In the order of their names.
    pub(super) fn installed(&self) -> Result<Vec<SchemaFile>, LibraryError> {
        let Some(folder) = self.folder.as_ref().filter(|folder| folder.is_dir()) else {
            return Ok(Vec::new());
        };
        let entries = fs::read_dir(folder).map_err(LibraryError::reading(folder))?;
        let paths = entries
            .flatten()
            .map(|entry| entry.path())
            .filter(|path| has_extension(path, "exp"));
        let mut files: Vec<_> = paths.filter_map(SchemaFile::scan).collect();
        files.sort_by_key(SchemaFile::name);
        Ok(files)
    }

    /// The file's own name, unless that is unfit or stands for another schema.
    pub(super) fn default_name(
        &self,
        file: &Path,
        schema_name: &str,
    ) -> Result<String, LibraryError> {
        let stem = file
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .to_ascii_lowercase();
        let installed = self.file(&stem).and_then(SchemaFile::scan);
        let holder = (installed.as_ref().map(SchemaFile::root))
            .or_else(|| Some(Published::named(&stem)?.schema_name))
            .or_else(|| super::builtin::names().find(|&name| name == stem));
        let is_free = holder.is_none_or(|holder| editions::same_schema(holder, schema_name));
        let is_fit = is_name(&stem) && !GENERIC_NAMES.contains(&stem.as_str());
        if is_free && is_fit {
            Ok(stem)
        } else {
            checked_name(schema_name)
        }
    }

    /// Others see the old file or the new one, and never a part of it.
    pub(super) fn install(&self, name: &str, text: &[u8]) -> Result<(), LibraryError> {
        let path = self.path(name)?;
        write_atomically(&path, text).map_err(|source| LibraryError::Write { path, source })
    }

    fn path(&self, name: &str) -> Result<PathBuf, LibraryError> {
        let folder = self.folder.as_ref().ok_or(LibraryError::NoHome)?;
        Ok(folder.join(checked_name(name)?).with_extension("exp"))
    }
}

/// Names become file names, so they have nothing with a meaning in a path.
pub(super) fn is_name(text: &str) -> bool {
    text.len() <= 200
        && text.starts_with(|first: char| first.is_ascii_alphanumeric())
        && text
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-'))
}

pub(super) fn checked_name(name: &str) -> Result<String, LibraryError> {
    if is_name(name) {
        Ok(name.to_ascii_lowercase())
    } else {
        Err(LibraryError::InvalidName {
            name: name.to_owned(),
        })
    }
}

fn write_atomically(path: &Path, text: &[u8]) -> io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder)?;
    // Made as any other file is, since a temporary one is private and a home may be shared.
    let mut file = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
    file.write_all(text)?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    Ok(())
}
