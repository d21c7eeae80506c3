//! One database's share of a folder of Parquet files.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::database::files::File;
use crate::export::write_atomically;
use crate::sha256::Sha256;
use crate::{Error, Result, printable};

/// Query engines pass over a name that starts with an underscore.
const MANIFESTS: &str = "_shards";

pub(super) struct Shard<'a> {
    folder: &'a Path,
    pub name: String,
    /// A line for each imported file.
    manifest: String,
}

impl<'a> Shard<'a> {
    pub fn new(folder: &'a Path, name: Option<&str>, files: &[File]) -> Result<Self> {
        let line = |file: &File| format!("{}  {}\n", file.sha256, printable(&file.path));
        let manifest: String = files.iter().map(line).collect();
        let name = name.map_or_else(|| Sha256::of(&manifest)[..16].to_owned(), str::to_owned);
        let is_plain = |it: char| it.is_ascii_alphanumeric() || it == '-' || it == '_';
        if !name.starts_with(|it: char| it.is_ascii_alphanumeric()) || !name.chars().all(is_plain) {
            return Err(Error::InvalidShard { name });
        }
        Ok(Self {
            folder,
            name,
            manifest,
        })
    }

    pub fn path(&self, table: &str) -> PathBuf {
        self.folder
            .join(table)
            .join(format!("{}.parquet", self.name))
    }

    pub fn manifest_path(&self) -> PathBuf {
        self.folder.join(MANIFESTS).join(&self.name)
    }

    /// Removes the manifest, so that a shard has one only while all its files are written.
    pub fn begin(&self) -> Result<()> {
        std::fs::create_dir_all(self.folder.join(MANIFESTS)).map_err(Error::io(self.folder))?;
        remove(&self.manifest_path())
    }

    /// Removes what an earlier export left under names other than `tables`, and writes the manifest.
    pub fn finish(&self, tables: &FxHashSet<&str>) -> Result<()> {
        for name in names_in(self.folder)? {
            if !tables.contains(name.as_str()) && self.path(&name).is_file() {
                remove(&self.path(&name))?;
            }
        }
        write_atomically(&self.manifest_path(), |out| {
            out.write_all(self.manifest.as_bytes())
                .map_err(Error::Output)
        })
    }

    pub fn overlapping(&self) -> Result<Vec<String>> {
        let manifests = self.folder.join(MANIFESTS);
        let own: FxHashSet<_> = self.manifest.lines().collect();
        let mut names = names_in(&manifests)?;
        // Another worker may be writing or removing its manifest just now.
        names.retain(|name| {
            *name != self.name
                && !name.starts_with('.')
                && std::fs::read_to_string(manifests.join(name))
                    .is_ok_and(|other| other.lines().any(|line| own.contains(line)))
        });
        names.sort_unstable();
        Ok(names)
    }
}

fn names_in(folder: &Path) -> Result<Vec<String>> {
    let entries = std::fs::read_dir(folder).map_err(Error::io(folder))?;
    Ok(entries
        .flatten()
        .filter_map(|entry| entry.file_name().into_string().ok())
        .collect())
}

fn remove(path: &Path) -> Result<()> {
    match std::fs::remove_file(path) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(Error::io(path)(error)),
        _ => Ok(()),
    }
}
