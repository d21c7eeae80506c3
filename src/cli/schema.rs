//! `stepdb schema`

use std::path::PathBuf;

use anyhow::Result;
use clap::Subcommand;
use stepdb::{Library, LibraryEntry, Value};

use crate::args::Search;
use crate::output::{Format, note};

#[derive(Subcommand)]
pub enum Command {
    /// List the schemas that are built in, installed, or can be fetched
    #[command(after_help = "Example:\n  stepdb schema list")]
    List {
        /// How to print the rows
        #[arg(long, value_enum, default_value_t)]
        format: Format,
    },

    /// Install a schema from a file, so that its name is enough
    #[command(after_help = "Example:\n  stepdb schema add IFC4_ADD2_TC1.exp --name ifc4")]
    Add {
        /// An EXPRESS file
        file: PathBuf,
        /// The name to install it under [default: the file's]
        #[arg(long)]
        name: Option<String>,
        #[command(flatten)]
        search: Search,
    },

    /// Download and install a published schema
    #[command(after_help = "Example:\n  stepdb schema fetch ap242")]
    Fetch {
        /// A name from `stepdb schema list`
        name: String,
        /// Download from this server, which has the files at /owner/repository/commit/path
        #[arg(long, value_name = "URL")]
        mirror: Option<String>,
    },
}

pub fn run(command: Command) -> Result<()> {
    match command {
        Command::List { format } => {
            let row = |entry: LibraryEntry| {
                Ok([entry.name, entry.origin.to_string(), entry.schema_name]
                    .map(Value::Text)
                    .to_vec())
            };
            format.print(
                ["name", "origin", "schema"].map(String::from).to_vec(),
                Library::new().list()?.into_iter().map(row),
            )?;
        }
        Command::Add { file, name, search } => installed(&search.library().add(
            &file,
            name.as_deref(),
            search.root.as_deref(),
        )?),
        Command::Fetch { name, mirror } => {
            installed(&Library::new().fetch(&name, mirror.as_deref())?)
        }
    }
    Ok(())
}

fn installed(entry: &LibraryEntry) {
    note(format_args!(
        "installed {} as {}",
        entry.schema_name, entry.name
    ));
}
