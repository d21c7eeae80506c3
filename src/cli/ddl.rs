//! `stepdb ddl` and `stepdb loaders`

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum};
use stepdb::{Database, Strictness};

use crate::options::{SCHEMA, Search, Strict, UsageError};
use crate::output::print;

#[derive(Args)]
pub struct DdlArguments {
    #[arg(help = SCHEMA)]
    schema: PathBuf,
    #[command(flatten)]
    search: Search,
    /// Whose SQL to write
    #[arg(long, value_enum, default_value_t)]
    dialect: Dialect,
    #[command(flatten)]
    strict: Strict,
    /// For a database: print temporary views that make another SQLite client answer as `query` does
    #[arg(long, conflicts_with_all = ["dialect", "strict"])]
    temporary: bool,
}

#[derive(Args)]
pub struct LoadersArguments {
    #[arg(help = SCHEMA)]
    schema: PathBuf,
    #[command(flatten)]
    search: Search,
    /// Whose SQL to write
    #[arg(long, value_enum, default_value_t)]
    dialect: Dialect,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
enum Dialect {
    #[default]
    Sqlite,
    #[value(alias = "postgresql")]
    Postgres,
}

pub fn ddl(args: DdlArguments) -> Result<()> {
    if args.temporary {
        return print(Database::open(&args.schema)?.temporary_ddl()?);
    }
    let strictness = args.strict.into();
    if args.dialect == Dialect::Postgres && strictness == Strictness::Strict {
        return Err(UsageError("--strict goes with --dialect sqlite").into());
    }
    let schema = args.search.load(&args.schema)?;
    print(match args.dialect {
        Dialect::Sqlite => schema.ddl(strictness),
        Dialect::Postgres => schema.postgres_ddl()?,
    })
}

pub fn loaders(args: LoadersArguments) -> Result<()> {
    let schema = args.search.load(&args.schema)?;
    print(match args.dialect {
        Dialect::Sqlite => schema.loaders(),
        Dialect::Postgres => schema.postgres_loaders()?,
    })
}
