//! Reads schema files, and finds out cheaply which schemas they declare.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::LibraryError;
use crate::express::{self, MAX_SOURCE_BYTES, SchemaText};

/// A file that declares at least one schema.
pub(super) struct SchemaFile {
    pub path: PathBuf,
    schemas: Vec<String>,
}

impl SchemaFile {
    /// `None` for a file that cannot be read or holds no schema, which must do no harm.
    pub(super) fn scan(path: PathBuf) -> Option<SchemaFile> {
        // Opening a named pipe would wait for ever.
        let source = path.is_file().then(|| read(&path))?.ok()?;
        let schemas = express::schema_names(&source.text);
        (!schemas.is_empty()).then_some(SchemaFile { path, schemas })
    }

    pub(super) fn schemas(&self) -> &[String] {
        &self.schemas
    }

    /// The first schema, which in an installed file is the one that was installed.
    pub(super) fn root(&self) -> &str {
        &self.schemas[0]
    }

    /// The name of the file without its extension.
    pub(super) fn name(&self) -> String {
        self.path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    }
}

/// Reads no more than it takes for the parser to tell that a file is too large.
pub(super) fn read(path: &Path) -> Result<SchemaText, LibraryError> {
    const BYTE_ORDER_MARK: usize = 3;
    let mut bytes = Vec::new();
    let limit = (BYTE_ORDER_MARK + MAX_SOURCE_BYTES + 1) as u64;
    File::open(path)
        .and_then(|file| {
            bytes.reserve(file.metadata()?.len().min(limit) as usize);
            file.take(limit).read_to_end(&mut bytes)
        })
        .map_err(LibraryError::reading(path))?;
    Ok(SchemaText::from_bytes(path.display().to_string(), bytes))
}

/// The schema files under `folder`, by path, with pages of the standard after the rest.
pub(super) fn scan_folder(folder: &Path) -> Vec<SchemaFile> {
    let mut paths: Vec<_> = (WalkDir::new(folder)
        .follow_links(true)
        .sort_by_file_name()
        .into_iter()
        .flatten())
    .map(walkdir::DirEntry::into_path)
    .filter(|path| {
        ["exp", "express", "txt"]
            .iter()
            .any(|extension| has_extension(path, extension))
    })
    .collect();
    paths.sort_by_key(|path| has_extension(path, "txt"));
    paths.into_iter().filter_map(SchemaFile::scan).collect()
}

pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|actual| actual.eq_ignore_ascii_case(extension))
}
