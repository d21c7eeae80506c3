//! Writes every entity's view, link table and report as Parquet.
//!
//! A folder may gather the exports of many databases. Each is a shard: it has its own file under
//! every name, and its key in the `_shard` column, since ids mean something only within it.

mod column;
mod entities;
mod file;
mod shard;

use std::path::Path;

use rustc_hash::FxHashSet;

use super::{ExportWarning, layout, write_atomically};
use crate::database::files;
use crate::sql::quoted;
use crate::{Database, Error, Result};
use shard::Shard;

/// What an export to Parquet wrote.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ParquetSummary {
    /// The name of its files, and the value of their `_shard` column.
    pub shard: String,
    /// How many files it wrote.
    pub tables: u64,
    /// How many rows they have.
    pub rows: u64,
    /// How many values are NULL because they are not of their column's type.
    pub misfits: u64,
    /// Other shards in the folder that have one of the same files, which a union would count twice.
    pub overlapping_shards: Vec<String>,
    /// The reports that it had to leave out.
    pub warnings: Vec<ExportWarning>,
}

impl Database {
    /// Writes `folder/NAME/SHARD.parquet` for each view and link table, beside any other shards.
    ///
    /// It takes the place of an earlier export of the same `shard`. The default is a digest of
    /// the imported files' paths and contents.
    pub fn export_parquet(
        &self,
        folder: impl AsRef<Path>,
        shard: Option<&str>,
    ) -> Result<ParquetSummary> {
        let folder = folder.as_ref();
        let session = self.read()?;
        let shard = Shard::new(folder, shard, &files::all(&session.connection)?)?;
        let mut summary = ParquetSummary {
            shard: shard.name.clone(),
            ..ParquetSummary::default()
        };
        let tables = session.tables()?;
        let mut layouts = entities::layouts(&tables);
        layouts.extend(layout::derived(tables.connection)?);
        layouts.extend(layout::reports(tables.connection, &mut summary.warnings)?);
        for path in layouts
            .iter()
            .map(|it| shard.path(&it.name))
            .chain([shard.manifest_path()])
        {
            self.guard_output(&session, &path)?;
        }
        shard.begin()?;
        for layout in &layouts {
            let path = shard.path(&layout.name);
            let parent = folder.join(&layout.name);
            std::fs::create_dir_all(&parent).map_err(Error::io(&parent))?;
            let mut statement = session
                .connection
                .prepare(&format!("SELECT * FROM {}", quoted(&layout.source)))?;
            let counts = write_atomically(&path, |out| {
                file::write(layout, &shard.name, statement.query([])?, out)
            })?;
            summary.tables += 1;
            summary.rows += counts.rows;
            summary.misfits += counts.misfits;
        }
        shard.finish(&FxHashSet::from_iter(
            layouts.iter().map(|it| it.name.as_str()),
        ))?;
        summary.overlapping_shards = shard.overlapping()?;
        Ok(summary)
    }
}
