//! Moves a database from one schema to another.
//!
//! ```text
//! renames -> correspondence: what each old declaration is in the new schema
//!   -> diff: the changes, in EXPRESS terms
//!   -> tables: SQL that reshapes the tables and copies rows
//!        -> apply: runs it on our database, and converts values instance by instance
//!             -> steps: reshapes those instances, as the renames file says
//!        -> script: completes it for an application's database, and converts values in SQL
//! ```

mod apply;
mod compatibility;
mod correspondence;
mod diff;
mod migration;
mod names;
mod new_instance;
mod reading;
mod renames;
mod script;
mod steps;
mod tables;
mod work_list;

use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};

use crate::{Error, Result, Schema, Strictness};
use correspondence::Correspondence;
pub use diff::{Change, Diff, Effect};
pub use migration::{Migration, MigrationSummary};
pub use renames::Renames;
pub use steps::LineCount;

impl Schema {
    /// What changes from this schema to `new`.
    pub fn diff(&self, new: &Schema, renames: &Renames) -> Result<Diff> {
        let correspondence = Correspondence::new(&self.mapping, &new.mapping, renames)?;
        // Compiling the steps is what finds their mistakes.
        steps::Steps::compile([self, new], &correspondence, renames, &BTreeSet::new())?;
        let mut diff = diff::between(self, new, &correspondence);
        steps::add_draft(&mut diff, &correspondence, renames);
        Ok(diff)
    }

    /// SQL that turns the tables of this schema's [`ddl`](Self::ddl) into those of `new`.
    ///
    /// It is plain SQL for an application's own migration tool, and must run in a transaction.
    /// Values that it cannot convert go to the table `_displaced`.
    pub fn migration_sql(
        &self,
        new: &Schema,
        renames: &Renames,
        strictness: Strictness,
    ) -> Result<String> {
        if let Some(step) = renames.steps.first() {
            let message = "a script can only rename; steps need `stepdb migrate`";
            return Err(step.subject.declaration().error(message));
        }
        let correspondence = Correspondence::new(&self.mapping, &new.mapping, renames)?;
        Ok(script::sql(&correspondence, strictness))
    }

    /// Writes [`Self::migration_sql`] to `folder` as refinery's next `V<n>__<name>.sql`.
    pub fn write_migration(
        &self,
        new: &Schema,
        renames: &Renames,
        strictness: Strictness,
        folder: impl AsRef<Path>,
    ) -> Result<PathBuf> {
        let sql = self.migration_sql(new, renames, strictness)?;
        let folder = folder.as_ref();
        std::fs::create_dir_all(folder).map_err(Error::io(folder))?;
        let version = |entry: walkdir::DirEntry| {
            let name = entry.file_name().to_str()?.strip_prefix(['V', 'U'])?;
            name.split_once("__")?.0.parse::<u32>().ok()
        };
        let entries = walkdir::WalkDir::new(folder).into_iter().flatten();
        let last = entries.filter_map(version).max().unwrap_or(0);
        let path = folder.join(step_name(i64::from(last) + 1, new.name()) + ".sql");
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
