//! `stepdb query`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use stepdb::Database;

use crate::options::DATABASE;
use crate::output::Format;

#[derive(Args)]
pub struct Arguments {
    #[arg(value_name = "DB", help = DATABASE)]
    database: PathBuf,
    /// One SELECT statement
    #[arg(allow_hyphen_values = true)]
    sql: String,
    /// How to print the rows
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(args: Arguments) -> Result<()> {
    Database::open(args.database)?.query(&args.sql, |rows| args.format.print_rows(rows))
}
