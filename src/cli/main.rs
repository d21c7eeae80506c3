//! The `stepdb` command. It parses arguments, calls the library and prints.

mod args;
mod check;
mod export;
mod import;
mod migrate;
mod output;
mod report;
mod schema;
mod show;

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser};
use stepdb::{Database, printable};

use args::{Cli, Command};
use output::{note, print};

fn main() -> ExitCode {
    match run(Cli::parse().command) {
        Ok(status) => status,
        Err(error) if output::is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            note(format_args!("error: {error:#}"));
            ExitCode::FAILURE
        }
    }
}

fn run(command: Command) -> Result<ExitCode> {
    match command {
        Command::Import(args) => return import::run(args),
        Command::Check(args) => return check::run(args),
        Command::Query {
            database,
            sql,
            format,
        } => Database::open(database)?.query(&sql, |rows| format.print_rows(rows))?,
        Command::Report(args) => report::run(args)?,
        Command::Show(args) => show::run(args)?,
        Command::Export(args) => export::run(args)?,
        Command::Remove { database, file } => {
            let path = Database::open(database)?.remove(&file)?;
            note(format_args!("removed {}", printable(&path)));
        }
        Command::Ddl {
            schema,
            search,
            strict,
        } => print(search.load(&schema)?.ddl(strict.into()))?,
        Command::Loaders { schema, search } => print(search.load(&schema)?.loaders())?,
        Command::Init {
            database,
            schema,
            search,
            strict,
        } => _ = Database::create(database, &search.load(&schema)?, strict.into())?,
        Command::Diff(args) => migrate::diff(args)?,
        Command::Migrate(args) => migrate::migrate(args)?,
        Command::Schema(command) => schema::run(command)?,
        Command::Completions { shell } => {
            // clap_complete panics on a closed pipe, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "stepdb", &mut script);
            io::stdout().write_all(&script)?;
        }
    }
    Ok(ExitCode::SUCCESS)
}
