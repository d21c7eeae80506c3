//! The order in which the places of a library are searched.

use std::cell::OnceCell;
use std::path::Path;

use super::files::{self, SchemaFile};
use super::{Library, LibraryError, builtin};
use crate::express::{self, SchemaText};
use crate::family::editions::{self, FULL_MECHANICAL, PUBLISHED, Published};
use crate::resolve::{self, Compiled, Provider};
use crate::suggest::closest;

/// A file to compile.
pub(super) struct Found {
    source: SchemaText,
    /// The schema in it that was asked for, if one was.
    root: Option<String>,
    /// Built-in modules and resources are subsets under the standard names. A schema that was
    /// made from them must keep getting them, whatever else of those names is at hand.
    prefers_built_in: bool,
}

impl Found {
    pub(super) fn file(path: &Path) -> Result<Found, LibraryError> {
        Ok(Found {
            source: files::read(path)?,
            root: None,
            prefers_built_in: false,
        })
    }

    fn schema_in(path: &Path, schema: &str) -> Result<Found, LibraryError> {
        Ok(Found {
            root: Some(schema.to_owned()),
            ..Found::file(path)?
        })
    }

    /// An installed file holds all that it interfaces, except what was built in.
    fn installed(path: &Path) -> Result<Found, LibraryError> {
        let source = files::read(path)?;
        Ok(Found {
            root: express::first_schema_name(&source.text),
            source,
            prefers_built_in: true,
        })
    }

    fn built_in(schema: &str) -> Option<Found> {
        Some(Found {
            source: builtin::source(schema)?,
            root: None,
            prefers_built_in: true,
        })
    }
}

/// One use of a library. It scans each place at most once, and only when it has to.
pub(super) struct Search<'a> {
    library: &'a Library,
    included: OnceCell<Vec<SchemaFile>>,
    installed: OnceCell<Vec<SchemaFile>>,
}

impl<'a> Search<'a> {
    pub(super) fn new(library: &'a Library) -> Result<Self, LibraryError> {
        for folder in &library.includes {
            folder.metadata().map_err(LibraryError::reading(folder))?;
        }
        Ok(Search {
            library,
            included: OnceCell::new(),
            installed: OnceCell::new(),
        })
    }

    pub(super) fn compile(
        &self,
        found: Found,
        root: Option<&str>,
    ) -> Result<Compiled, LibraryError> {
        let imports = Imports {
            search: self,
            prefers_built_in: found.prefers_built_in,
        };
        Ok(resolve::compile(
            found.source,
            root.or(found.root.as_deref()),
            &imports,
        )?)
    }

    /// The schema that a user means by `name`.
    pub(super) fn named(&self, name: &str) -> Result<Option<Found>, LibraryError> {
        let is_exact = |schema: &str| schema.eq_ignore_ascii_case(name);
        (self.among_included(is_exact))
            .or_else(|| self.installed_as(name))
            .or_else(|| self.among_installed(is_exact))
            .or_else(|| Found::built_in(name).map(Ok))
            .or_else(|| self.among_bundled(is_exact))
            .or_else(|| self.like(name, editions::same_schema))
            .transpose()
    }

    /// The schema that best reads a file that declares `name`.
    pub(super) fn declared(&self, name: &str) -> Result<Option<Found>, LibraryError> {
        (self.named(name).transpose())
            .or_else(|| {
                builtin::names()
                    .find(|schema| editions::same_schema(name, schema))
                    .and_then(Found::built_in)
                    .map(Ok)
            })
            .or_else(|| self.like(name, editions::compatible))
            .transpose()
    }

    /// The one schema for STEP files from CAD systems.
    pub(super) fn mechanical(&self) -> Result<Found, LibraryError> {
        (self.installed_as(FULL_MECHANICAL))
            .or_else(|| {
                self.among_installed(|schema| editions::same_schema(FULL_MECHANICAL, schema))
            })
            .or_else(|| Found::built_in(editions::CORE).map(Ok))
            .unwrap_or_else(|| Err(self.not_found(FULL_MECHANICAL)))
    }

    pub(super) fn not_found(&self, name: &str) -> LibraryError {
        if let Some(published) = Published::named(name) {
            return LibraryError::NotInstalled {
                name: name.to_owned(),
                short_name: published.name,
            };
        }
        let mut known = self.schema_names();
        known.extend(self.installed().iter().map(SchemaFile::name));
        known.extend(PUBLISHED.iter().map(|published| published.name.to_owned()));
        let suggestion = closest(name, known.iter().map(String::as_str)).map(str::to_owned);
        LibraryError::Unknown {
            name: name.to_owned(),
            suggestion,
        }
    }

    /// A schema that is `alike` to `name`. Of those installed, the published one comes first.
    fn like(
        &self,
        name: &str,
        alike: fn(&str, &str) -> bool,
    ) -> Option<Result<Found, LibraryError>> {
        let published =
            Published::covering(name).filter(|published| alike(name, published.schema_name));
        (self.among_included(|schema| alike(name, schema)))
            .or_else(|| self.installed_as(published?.name))
            .or_else(|| self.among_installed(|schema| alike(name, schema)))
    }

    fn among_included(&self, wanted: impl Fn(&str) -> bool) -> Option<Result<Found, LibraryError>> {
        any_schema(self.included(), wanted)
    }

    fn installed_as(&self, name: &str) -> Option<Result<Found, LibraryError>> {
        Some(Found::installed(&self.library.home.file(name)?))
    }

    fn among_installed(
        &self,
        wanted: impl Fn(&str) -> bool,
    ) -> Option<Result<Found, LibraryError>> {
        Some(Found::installed(
            &self
                .installed()
                .iter()
                .find(|file| wanted(file.root()))?
                .path,
        ))
    }

    /// The schemas that were only copied along with an installed one. They come after the built-in
    /// ones, so that installing one schema does not change what another interfaces.
    fn among_bundled(&self, wanted: impl Fn(&str) -> bool) -> Option<Result<Found, LibraryError>> {
        any_schema(self.installed(), wanted).map(|found| {
            Ok(Found {
                prefers_built_in: true,
                ..found?
            })
        })
    }

    fn included(&self) -> &[SchemaFile] {
        self.included.get_or_init(|| {
            self.library
                .includes
                .iter()
                .flat_map(|folder| files::scan_folder(folder))
                .collect()
        })
    }

    /// An unreadable home must not keep anyone from the built-in schemas.
    fn installed(&self) -> &[SchemaFile] {
        self.installed
            .get_or_init(|| self.library.home.installed().unwrap_or_default())
    }

    fn schema_names(&self) -> Vec<String> {
        let in_files = self
            .included()
            .iter()
            .chain(self.installed())
            .flat_map(SchemaFile::schemas);
        in_files
            .cloned()
            .chain(builtin::names().map(str::to_owned))
            .collect()
    }
}

fn any_schema(
    files: &[SchemaFile],
    wanted: impl Fn(&str) -> bool,
) -> Option<Result<Found, LibraryError>> {
    files.iter().find_map(|file| {
        Some(Found::schema_in(
            &file.path,
            file.schemas().iter().find(|schema| wanted(schema))?,
        ))
    })
}

/// Answers the resolver's requests for the schemas that one root interfaces.
struct Imports<'a> {
    search: &'a Search<'a>,
    prefers_built_in: bool,
}

impl Provider for Imports<'_> {
    fn source_of(&self, name: &str) -> Option<SchemaText> {
        let is_exact = |schema: &str| schema.eq_ignore_ascii_case(name);
        let built_in = || Found::built_in(name).map(Ok);
        let found = (self.prefers_built_in.then(built_in).flatten())
            .or_else(|| self.search.among_included(is_exact))
            .or_else(|| self.search.among_installed(is_exact))
            .or_else(built_in)
            .or_else(|| self.search.among_bundled(is_exact));
        Some(found?.ok()?.source)
    }

    fn schema_names(&self) -> Vec<String> {
        self.search.schema_names()
    }

    fn places(&self) -> String {
        let folders: Vec<_> = self
            .search
            .library
            .includes
            .iter()
            .map(|folder| folder.display().to_string())
            .collect();
        if folders.is_empty() {
            "the given file and the installed and built-in schemas (-I adds a folder)".to_owned()
        } else {
            format!(
                "the given file, {}, and the installed and built-in schemas",
                folders.join(", ")
            )
        }
    }
}
