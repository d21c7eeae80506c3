//! `stepdb export`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use stepdb::Database;

use crate::args::DATABASE;
use crate::output::{counted, note};

#[derive(Args)]
pub struct Arguments {
    #[arg(value_name = "DB", help = DATABASE)]
    database: PathBuf,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Which imported file, if there are several: its name or path
    #[arg(long, value_name = "NAME")]
    file: Option<String>,
}

pub fn run(args: Arguments) -> Result<()> {
    let database = Database::open(&args.database)?;
    let file = args.file.as_deref();
    let summary = if args.output == *"-" {
        database.export(file, std::io::stdout().lock())?
    } else {
        database.export_to(file, &args.output)?
    };
    if summary.withheld_values > 0 {
        note(format_args!(
            "warning: not exported: {} that a migration set aside; see _aside",
            counted(summary.withheld_values, "value")
        ));
    }
    if summary.has_stale_signature {
        note("warning: the file's signature is kept, but does not hold for the exported text");
    }
    note(format_args!(
        "exported {}",
        counted(summary.instances, "instance")
    ));
    Ok(())
}
