//! Finds schemas by path or by name. All the I/O of compiling a schema is here.

use std::path::{Path, PathBuf};

use crate::express::{SchemaError, Source};
use crate::resolve::{self, Compiled, Provider};

/// The places where schemas are sought.
#[derive(Debug, Clone, Default)]
pub struct Library {
    includes: Vec<PathBuf>,
}

/// Why a schema could not be had.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LibraryError {
    /// The schema has faults.
    #[error(transparent)]
    Schema(#[from] SchemaError),
    /// A file or folder could not be read.
    #[error("cannot read {}", path.display())]
    Read {
        /// The file or folder.
        path: PathBuf,
        /// The system's reason.
        source: std::io::Error,
    },
}

impl Library {
    /// A library with no folders to search.
    pub fn new() -> Self {
        Self::default()
    }

    /// Also searches `folder` and the folders under it.
    pub fn include(mut self, folder: impl Into<PathBuf>) -> Self {
        self.includes.push(folder.into());
        self
    }

    pub(crate) fn compile(
        &self,
        path: &Path,
        root: Option<&str>,
    ) -> Result<Compiled, LibraryError> {
        let mut folders = Folders(Vec::new());
        for entry in self
            .includes
            .iter()
            .flat_map(|folder| walkdir::WalkDir::new(folder).sort_by_file_name())
            .flatten()
        {
            if let Ok(source) = read(entry.path()) {
                folders
                    .0
                    .push((crate::express::schema_names(&source.text), source));
            }
        }
        Ok(resolve::compile(read(path)?, root, &mut folders)?)
    }
}

fn read(path: &Path) -> Result<Source, LibraryError> {
    let bytes = std::fs::read(path).map_err(|source| LibraryError::Read {
        path: path.to_owned(),
        source,
    })?;
    Ok(Source::from_bytes(path.display().to_string(), bytes))
}

struct Folders(Vec<(Vec<String>, Source)>);

impl Provider for Folders {
    fn source_of(&mut self, schema: &str) -> Option<Source> {
        let found = self
            .0
            .iter()
            .find(|(names, _)| names.iter().any(|name| name.eq_ignore_ascii_case(schema)));
        found.map(|(_, source)| source.clone())
    }

    fn schema_names(&mut self) -> Vec<String> {
        self.0.iter().flat_map(|(names, _)| names.clone()).collect()
    }

    fn places(&self) -> String {
        "the given file and the -I folders".to_owned()
    }
}
