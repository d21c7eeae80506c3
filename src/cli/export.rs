//! `stepdb export`

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use anyhow::Result;
use clap::error::ErrorKind;
use clap::{Args, ValueEnum};
use stepdb::Database;

use crate::args::{DATABASE, usage_error};
use crate::output::{Printable, counted, note};

#[derive(Args)]
pub struct Arguments {
    #[arg(value_name = "DB", help = DATABASE)]
    database: PathBuf,
    /// The file to write, or - for standard output. For Parquet, a folder
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Which imported file, if there are several: its name or path
    #[arg(long, value_name = "NAME")]
    file: Option<String>,
    /// What to write
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// What to call this database among others in a Parquet folder [default: a digest of its files]
    #[arg(long, value_name = "NAME")]
    shard: Option<String>,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    /// One imported file, in Part 21
    #[default]
    P21,
    /// The entities, link tables and reports of all files
    Parquet,
}

pub fn run(args: Arguments) -> Result<()> {
    let misuse = match args.format {
        Format::P21 if args.shard.is_some() => "--shard goes with --format parquet",
        Format::Parquet if args.file.is_some() => {
            "--format parquet writes all files, and takes no --file"
        }
        Format::Parquet if args.output == *"-" => "--format parquet writes to a folder",
        Format::P21 => return part21(&args),
        Format::Parquet => return parquet(&args),
    };
    usage_error("export", ErrorKind::ArgumentConflict, misuse)
}

fn part21(args: &Arguments) -> Result<()> {
    let database = Database::open(&args.database)?;
    let file = args.file.as_deref();
    let stdout = io::stdout().lock();
    let summary = match (args.output == *"-", stdout.is_terminal()) {
        (true, true) => database.export(file, Printable(stdout))?,
        (true, false) => database.export(file, stdout)?,
        (false, _) => database.export_to(file, &args.output)?,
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

#[cfg(feature = "parquet")]
fn parquet(args: &Arguments) -> Result<()> {
    let summary =
        Database::open(&args.database)?.export_parquet(&args.output, args.shard.as_deref())?;
    if summary.misfits > 0 {
        note(format_args!(
            "warning: {} of the wrong type became NULL; see `stepdb check`",
            counted(summary.misfits, "value")
        ));
    }
    for other in &summary.overlapping_shards {
        note(format_args!(
            "warning: shard {} has some of the same files, which a query will count twice",
            stepdb::printable(other)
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

#[cfg(not(feature = "parquet"))]
fn parquet(_: &Arguments) -> Result<()> {
    anyhow::bail!("this stepdb was built without its `parquet` feature")
}
