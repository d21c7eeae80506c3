//! The `stepdb` command. It parses arguments, calls the library and prints.

mod args;
mod check;
mod compare;
mod ddl;
mod derive;
mod download;
mod export;
mod import;
mod init;
mod input;
mod migrate;
mod options;
mod output;
mod query;
mod report;
mod schema;
mod show;

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::error::ErrorKind;
use clap::{CommandFactory, FromArgMatches};
use rusqlite::ffi;
use stepdb::{Database, printable};

use args::{Cli, Command};
use options::UsageError;
use output::note;

fn main() -> ExitCode {
    tune_sqlite_memory();
    // The shells of Windows leave it to programs to expand `*.step`.
    let matches = Cli::command().get_matches_from(wild::args_os());
    let command = Cli::from_arg_matches(&matches)
        .unwrap_or_else(|error| error.exit())
        .command;
    stepdb::on_lock_wait(|| note("waiting for another program to finish with the database"));
    match run(command) {
        Ok(status) => status,
        Err(error) if output::is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) if error.is::<UsageError>() => {
            let mut cli = Cli::command();
            cli.build();
            let name = matches.subcommand_name().unwrap_or_default();
            let mut command = cli.find_subcommand(name).unwrap_or(&cli).clone();
            command.error(ErrorKind::ArgumentConflict, error).exit()
        }
        Err(error) => {
            note(format_args!("error: {error:#}"));
            ExitCode::FAILURE
        }
    }
}

/// Makes SQLite's allocations cheaper. The settings are for the whole process, so the library leaves
/// them alone.
#[allow(unsafe_code, reason = "rusqlite has no safe way to configure SQLite")]
fn tune_sqlite_memory() {
    // SAFETY: there is no other thread yet, and these options take one integer and two.
    unsafe {
        // Statistics take a lock for each allocation, which makes threads wait for one another.
        ffi::sqlite3_config(ffi::SQLITE_CONFIG_MEMSTATUS, 0);
        // A connection's own slots, by size and number. An import's statements use up the default ones.
        ffi::sqlite3_config(ffi::SQLITE_CONFIG_LOOKASIDE, 512, 1000);
    }
}

fn run(command: Command) -> Result<ExitCode> {
    match command {
        Command::Import(args) => return import::run(args),
        Command::Check(args) => return check::run(args),
        Command::Compare(args) => return compare::run(args),
        Command::Derive(args) => return derive::run(args),
        Command::Query(args) => query::run(args)?,
        Command::Report(args) => report::run(args)?,
        Command::Show(args) => show::run(args)?,
        Command::Export(args) => export::run(args)?,
        Command::Remove { database, file } => {
            let path = Database::open(database)?.remove(&file)?;
            note(format_args!("removed {}", printable(&path)));
        }
        Command::Ddl(args) => ddl::ddl(args)?,
        Command::Loaders(args) => ddl::loaders(args)?,
        Command::Init(args) => init::run(args)?,
        Command::Upgrade { database } => init::upgrade(&database)?,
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
