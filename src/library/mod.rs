//! Finds schemas by path or by name. All the I/O of compiling a schema is here.

mod builtin;
mod bundle;
mod error;
#[cfg(feature = "fetch")]
mod fetch;
mod files;
mod home;
mod search;
#[cfg(test)]
mod tests;

use std::fmt;
use std::path::{Path, PathBuf};

pub use error::LibraryError;

use crate::family::editions::{self, PUBLISHED, Published};
use crate::resolve::Compiled;
use home::Home;
use search::{Found, Search};

/// The places where schemas are sought.
///
/// A schema is looked up in the file that was given, then in the included folders, then among
/// those installed, and last among those built in.
///
/// ```
/// use stepdb::{Library, Origin};
///
/// # let folder = tempfile::tempdir()?;
/// let library = Library::new().home(&folder);
/// let core = &library.list()?[0];
/// assert_eq!((core.name.as_str(), core.origin), ("core", Origin::BuiltIn));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Library {
    includes: Vec<PathBuf>,
    home: Home,
}

/// A schema that can be asked for by name.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct LibraryEntry {
    /// The name to ask for, such as `ap242`.
    pub name: String,
    /// The name in its SCHEMA declaration, which may be asked for too.
    pub schema_name: String,
    /// Where it comes from.
    pub origin: Origin,
}

/// Where a [`LibraryEntry`] comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// It is part of this crate.
    BuiltIn,
    /// It was added or fetched.
    Installed,
    /// It is published, and must be fetched before use.
    Fetchable,
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Origin::BuiltIn => "built in",
            Origin::Installed => "installed",
            Origin::Fetchable => "fetchable",
        })
    }
}

impl Default for Library {
    fn default() -> Self {
        Library::new()
    }
}

impl Library {
    /// A library whose home is `STEPDB_HOME`, or else `stepdb` in the user's data folder.
    pub fn new() -> Self {
        Library {
            includes: Vec::new(),
            home: Home::from_environment(),
        }
    }

    /// Also searches the `.exp`, `.express` and `.txt` files in `folder`, at any depth.
    ///
    /// Folders are searched in the order in which they are included.
    #[must_use]
    pub fn include(mut self, folder: impl AsRef<Path>) -> Self {
        self.includes.push(folder.as_ref().to_owned());
        self
    }

    /// Keeps the installed schemas under `folder` instead.
    #[must_use]
    pub fn home(mut self, folder: impl AsRef<Path>) -> Self {
        self.home = Home::at(folder.as_ref());
        self
    }

    /// `core`, the installed schemas, those that could be fetched, and the other built-in ones.
    pub fn list(&self) -> Result<Vec<LibraryEntry>, LibraryError> {
        let entry = |name: &str, schema_name: &str, origin| LibraryEntry {
            name: name.to_owned(),
            schema_name: schema_name.to_owned(),
            origin,
        };
        let installed = self.home.installed()?;
        let fetchable = PUBLISHED
            .iter()
            .filter(|published| installed.iter().all(|file| file.name() != published.name));
        let mut entries: Vec<_> = (installed
            .iter()
            .map(|file| entry(&file.name(), file.root(), Origin::Installed)))
        .chain(
            fetchable
                .map(|published| entry(published.name, published.schema_name, Origin::Fetchable)),
        )
        .chain(
            builtin::entries()
                .map(|(name, schema_name)| entry(name, &schema_name, Origin::BuiltIn)),
        )
        .collect();
        entries.sort_by_key(|entry| entry.name != editions::CORE);
        Ok(entries)
    }

    /// Checks the schema in `file` and installs it, in place of any other of that name.
    ///
    /// The schemas that it interfaces are copied with it, so it needs no included folder later.
    /// The default `name` is the file's without its extension, or the schema's where that would be
    /// unfit (`mim.exp`) or belongs to another schema. `root` picks from a file of several schemas.
    pub fn add(
        &self,
        file: &Path,
        name: Option<&str>,
        root: Option<&str>,
    ) -> Result<LibraryEntry, LibraryError> {
        let name = name.map(home::checked_name).transpose()?;
        let compiled = Search::new(self)?.compile(Found::file(file)?, root)?;
        let name = match name {
            Some(name) => name,
            None => self.home.default_name(file, &compiled.model.name)?,
        };
        self.home
            .install(&name, bundle::text(&compiled).as_bytes())?;
        Ok(LibraryEntry {
            name,
            schema_name: compiled.model.name,
            origin: Origin::Installed,
        })
    }

    /// Downloads a published schema from a fixed commit, checks its SHA-256 and installs it.
    ///
    /// `mirror` replaces `https://raw.githubusercontent.com`, and must serve the same
    /// `/owner/repository/commit/path`. Nothing else in this crate uses the network.
    #[cfg(feature = "fetch")]
    pub fn fetch(&self, name: &str, mirror: Option<&str>) -> Result<LibraryEntry, LibraryError> {
        let published = Published::named(name).ok_or_else(|| LibraryError::NotFetchable {
            name: name.to_owned(),
        })?;
        fetch::install(
            published,
            mirror.unwrap_or(fetch::GITHUB),
            fetch::LIMITS,
            &self.home,
        )?;
        Ok(LibraryEntry {
            name: published.name.to_owned(),
            schema_name: published.schema_name.to_owned(),
            origin: Origin::Installed,
        })
    }

    /// Compiles a file, or else the schema with this short, installed or SCHEMA name.
    pub(crate) fn compile(
        &self,
        path_or_name: &Path,
        root: Option<&str>,
    ) -> Result<Compiled, LibraryError> {
        let search = Search::new(self)?;
        let is_file = path_or_name.exists() && !path_or_name.is_dir();
        let found = match path_or_name
            .to_str()
            .filter(|name| !is_file && home::is_name(name))
        {
            Some(name) => search.named(name)?.ok_or_else(|| search.not_found(name))?,
            None => Found::file(path_or_name)?,
        };
        search.compile(found, root)
    }

    /// Compiles the schema for a data file, given the strings of its FILE_SCHEMA.
    pub(crate) fn for_file(&self, declared: &[String]) -> Result<Compiled, LibraryError> {
        let search = Search::new(self)?;
        if editions::is_mechanical(declared) {
            return search.compile(search.mechanical()?, None);
        }
        let names = editions::plain_names(declared);
        for name in &names {
            if let Some(found) = search.declared(name)? {
                return search.compile(found, None);
            }
        }
        let fetchable = names
            .iter()
            .find_map(|name| Some((name, Published::covering(name)?)));
        Err(match (fetchable, names.first()) {
            (Some((name, published)), _) => LibraryError::NotInstalled {
                name: name.clone(),
                short_name: published.name,
            },
            (None, Some(name)) => LibraryError::NoSchemaForFile {
                declared: name.clone(),
            },
            (None, None) => LibraryError::NoSchemaDeclared,
        })
    }
}
