//! `stepdb export --format parquet`

use std::path::Path;

use anyhow::Result;
use stepdb::{Database, printable};

use crate::output::{counted, note, warn};

pub fn run(database: &Path, folder: &Path, shard: Option<&str>) -> Result<()> {
    let summary = Database::open(database)?.export_parquet(folder, shard)?;
    warn(&summary.warnings);
    if summary.misfits > 0 {
        note(format_args!(
            "warning: {} of the wrong type became NULL; see `stepdb check`",
            counted(summary.misfits, "value")
        ));
    }
    for other in &summary.overlapping_shards {
        note(format_args!(
            "warning: shard {} has some of the same files, which a query will count twice",
            printable(other)
        ));
    }
    note(format_args!(
        "exported {} of {} as shard {}",
        counted(summary.rows, "row"),
        counted(summary.tables, "table"),
        summary.shard
    ));
    Ok(())
}
