//! `stepdb init`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use stepdb::Database;

use crate::options::{DATABASE, SCHEMA, Search, Strict};

#[derive(Args)]
pub struct Arguments {
    #[arg(value_name = "DB", help = DATABASE)]
    database: PathBuf,
    #[arg(long, help = SCHEMA)]
    schema: PathBuf,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    strict: Strict,
}

pub fn run(args: Arguments) -> Result<()> {
    Database::create(
        args.database,
        &args.search.load(&args.schema)?,
        args.strict.into(),
    )?;
    Ok(())
}
