//! Moves a database from one schema to another.
//!
//! ```text
//! correspondence: what each old declaration is in the new schema
//!   -> diff: the changes, in EXPRESS terms
//!   -> script: SQL that reshapes the tables and carries the values that SQL can carry
//!   -> apply: runs it, and rewrites through the codec the instances that it cannot carry
//! ```

mod apply;
mod compare;
mod correspondence;
mod diff;
mod renames;
mod script;

use std::io::Write;
use std::path::{Path, PathBuf};

use crate::{Error, Result, Schema, Strictness};
pub use apply::{Migration, MigrationSummary};
use correspondence::Correspondence;
pub use diff::{Change, Effect};
pub use renames::Renames;
use script::Script;

/// The differences between two schemas.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Diff {
    /// Every change that a database would notice. WHERE rules and functions are not compared.
    pub changes: Vec<Change>,
    /// Lines for a renames file, wherever a removal and an addition look like one thing.
    pub likely_renames: Vec<String>,
}

impl Schema {
    /// What changes from this schema to `new`.
    pub fn diff(&self, new: &Schema, renames: &Renames) -> Result<Diff> {
        Ok(diff::between(&Correspondence::new(
            &self.mapping,
            &new.mapping,
            renames,
        )?))
    }

    /// SQL that turns the tables of this schema's [`ddl`](Self::ddl) into those of `new`.
    ///
    /// It is plain SQL for an application's own migration tool, and must run in a transaction.
    /// Values that it cannot carry over go to the table `_displaced`.
    pub fn migration_sql(
        &self,
        new: &Schema,
        renames: &Renames,
        strictness: Strictness,
    ) -> Result<String> {
        let correspondence = Correspondence::new(&self.mapping, &new.mapping, renames)?;
        Ok(Script::for_application(&correspondence, strictness).text())
    }

    /// Writes [`Self::migration_sql`] to `folder` as refinery's next `V<n>__<name>.sql`.
    pub fn write_migration(
        &self,
        new: &Schema,
        renames: &Renames,
        strictness: Strictness,
        folder: impl AsRef<Path>,
    ) -> Result<PathBuf> {
        let (sql, folder) = (
            self.migration_sql(new, renames, strictness)?,
            folder.as_ref(),
        );
        std::fs::create_dir_all(folder).map_err(Error::io(folder))?;
        let version = |entry: walkdir::DirEntry| {
            entry
                .file_name()
                .to_str()?
                .strip_prefix(['V', 'U'])?
                .split_once("__")?
                .0
                .parse::<u32>()
                .ok()
        };
        let last = walkdir::WalkDir::new(folder)
            .into_iter()
            .flatten()
            .filter_map(version)
            .max();
        let path = folder.join(format!(
            "{}.sql",
            step_name(i64::from(last.unwrap_or(0)) + 1, new.name())
        ));
        let written = std::fs::File::create_new(&path).and_then(|mut file| {
            file.write_all(sql.as_bytes())
                .inspect_err(|_| _ = std::fs::remove_file(&path))
        });
        written.map_err(Error::io(&path))?;
        Ok(path)
    }
}

fn step_name(version: i64, schema: &str) -> String {
    format!("V{version}__{}", schema.to_ascii_lowercase())
}
