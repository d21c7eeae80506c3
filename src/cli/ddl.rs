//! `stepdb ddl` and `stepdb loaders`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::options::{SCHEMA, Search, Strict};
use crate::output::print;

#[derive(Args)]
pub struct DdlArguments {
    #[arg(help = SCHEMA)]
    schema: PathBuf,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    strict: Strict,
}

#[derive(Args)]
pub struct LoadersArguments {
    #[arg(help = SCHEMA)]
    schema: PathBuf,
    #[command(flatten)]
    search: Search,
}

pub fn ddl(args: DdlArguments) -> Result<()> {
    print(args.search.load(&args.schema)?.ddl(args.strict.into()))
}

pub fn loaders(args: LoadersArguments) -> Result<()> {
    print(args.search.load(&args.schema)?.loaders())
}
