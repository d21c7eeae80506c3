//! `stepdb export`

mod part21;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum};
use stepdb::Database;

use crate::options::{DATABASE, UsageError};
use crate::output::{counted, note};

#[derive(Args)]
pub struct Arguments {
    #[arg(value_name = "DB", help = DATABASE)]
    database: PathBuf,
    /// The file to write, or - for standard output. For Parquet, a folder
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    part21: part21::Arguments,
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
        Format::Parquet if args.part21 != part21::Arguments::default() => {
            "--format parquet writes all files, and takes no --file"
        }
        Format::Parquet if args.output == *"-" => "--format parquet writes to a folder",
        Format::P21 => return part21::run(&args.database, &args.output, &args.part21),
        Format::Parquet => return parquet(&args),
    };
    Err(UsageError(misuse).into())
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
