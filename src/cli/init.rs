//! `stepdb init` and `stepdb upgrade`

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use stepdb::{Database, Error};

use crate::options::{DATABASE, Search, Strict, UsageError};
use crate::output::note;

#[derive(Args)]
pub struct Arguments {
    #[arg(value_name = "DB", help = DATABASE)]
    database: PathBuf,
    /// An EXPRESS file, the name of a schema, or a database [default: the database's]
    #[arg(long)]
    schema: Option<PathBuf>,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    strict: Strict,
}

pub fn run(args: Arguments) -> Result<()> {
    let schema = args
        .schema
        .map(|schema| args.search.load(&schema))
        .transpose()?;
    match Database::open(&args.database) {
        Ok(mut database) => {
            match database.add_missing_tables(schema.as_ref(), args.strict.into())? {
                0 => note("nothing to do: the database has every table"),
                1 => note("added the tables of 1 entity"),
                count => note(format_args!("added the tables of {count} entities")),
            }
        }
        Err(Error::NoDatabase { .. } | Error::EmptyDatabase { .. }) => {
            let schema = schema.ok_or(UsageError("a new database needs --schema"))?;
            Database::create(&args.database, &schema, args.strict.into())?;
        }
        Err(error) => return Err(error.into()),
    }
    Ok(())
}

pub fn upgrade(database: &Path) -> Result<()> {
    note(match Database::open(database)?.upgrade()? {
        true => "upgraded stepdb's own tables and views",
        false => "nothing to do: the database is up to date",
    });
    Ok(())
}
