//! `stepdb export`

#[cfg(feature = "parquet")]
mod parquet;
mod part21;

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::{Args, ValueEnum};
use stepdb::Database;

use crate::options::{DATABASE, UsageError};
use crate::output::{self, Destination, Printable, counted, note, warn};

#[derive(Args)]
pub struct Arguments {
    #[arg(value_name = "DB", help = DATABASE)]
    database: PathBuf,
    /// The file to write, or - for standard output. For Parquet, a folder
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    part21: part21::Arguments,
    /// What to write [default: xlsx for a file called so, or else p21]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// What to call this database among others in a Parquet folder [default: a digest of its files]
    #[arg(long, value_name = "NAME")]
    shard: Option<String>,
    /// The PostgreSQL schema to load into, which is created if need be
    #[arg(long, value_name = "NAME")]
    pg_schema: Option<String>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// One imported file, in Part 21
    P21,
    /// The entities, link tables and reports of all files
    Parquet,
    /// An Excel workbook of the reports, with a sheet for each class of IFC elements
    Xlsx,
    /// A script with which psql loads the tables, views and reports
    Postgres,
}

pub fn run(args: Arguments) -> Result<()> {
    let is_workbook = output::Format::of_file(&args.output) == Some(output::Format::Xlsx);
    let format = args.format.unwrap_or(if is_workbook {
        Format::Xlsx
    } else {
        Format::P21
    });
    if let Some(misuse) = misuse(&args, format) {
        return Err(UsageError(misuse).into());
    }
    let (database, output) = (&args.database, &args.output);
    match format {
        Format::P21 => part21::run(database, output, &args.part21),
        Format::Postgres => postgres(database, output, args.pg_schema.as_deref()),
        #[cfg(feature = "parquet")]
        Format::Parquet => parquet::run(database, output, args.shard.as_deref()),
        #[cfg(feature = "xlsx")]
        Format::Xlsx => workbook(database, output),
        #[cfg(not(all(feature = "parquet", feature = "xlsx")))]
        _ => anyhow::bail!("this stepdb was built without the feature for that format"),
    }
}

fn misuse(args: &Arguments, format: Format) -> Option<&'static str> {
    if args.shard.is_some() && format != Format::Parquet {
        Some("--shard goes with --format parquet")
    } else if args.pg_schema.is_some() && format != Format::Postgres {
        Some("--pg-schema goes with --format postgres")
    } else if args.part21 != part21::Arguments::default() && format != Format::P21 {
        Some("this format writes all files whole; --file and --select go with --format p21")
    } else if args.output == *"-" && format == Format::Parquet {
        Some("--format parquet writes to a folder")
    } else {
        None
    }
}

#[cfg(feature = "xlsx")]
fn workbook(database: &Path, output: &Path) -> Result<()> {
    let destination = Destination::new(output::Format::Xlsx, Some(output), &[database])?;
    let database = Database::open(database)?;
    let summary = destination.open(|out| Ok(database.export_xlsx(out)?))?;
    warn(&summary.warnings);
    note(format_args!(
        "exported {} on {}",
        counted(summary.rows, "row"),
        counted(summary.sheets, "sheet")
    ));
    Ok(())
}

fn postgres(database: &Path, output: &Path, namespace: Option<&str>) -> Result<()> {
    let destination = Destination::new(output::Format::default(), Some(output), &[database])?;
    let database = Database::open(database)?;
    let summary = destination.open(|out| {
        Ok(match destination.is_terminal() {
            true => database.export_postgres(namespace, Printable(out))?,
            false => database.export_postgres(namespace, out)?,
        })
    })?;
    warn(&summary.warnings);
    note(format_args!(
        "exported {} of {}",
        counted(summary.rows, "row"),
        counted(summary.tables, "table")
    ));
    Ok(())
}
