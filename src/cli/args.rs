//! The commands, and the arguments that several of them share.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::error::ErrorKind;
use clap::{Args, CommandFactory, Parser, Subcommand};
use stepdb::{Database, Library, Schema, Strictness};

use crate::output::Format;
use crate::{check, export, import, migrate, report, schema, show};

/// Query STEP and IFC product data in SQL
#[derive(Parser)]
#[command(version, max_term_width = 100)]
#[command(
    after_help = "Example:\n  stepdb import parts.db gearbox.step\n  stepdb report parts.db bom"
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Load STEP and IFC files into a database, creating it if need be
    #[command(
        after_help = "Examples:\n  stepdb import parts.db gearbox.step suppliers/\n  stepdb import house.db house.ifc --schema ifc4"
    )]
    Import(import::Arguments),

    /// Run read-only SQL
    #[command(after_help = "Example:\n  stepdb query parts.db \"SELECT id, name FROM v_product\"")]
    Query {
        #[arg(value_name = "DB", help = DATABASE)]
        database: PathBuf,
        /// One SELECT statement
        #[arg(allow_hyphen_values = true)]
        sql: String,
        /// How to print the rows
        #[arg(long, value_enum, default_value_t)]
        format: Format,
    },

    /// List the ready-made reports, or print one
    #[command(
        after_help = "Examples:\n  stepdb report parts.db\n  stepdb report parts.db bom\n  stepdb report parts.db tolerances --format csv"
    )]
    Report(report::Arguments),

    /// Print an instance, with what it refers to and what refers to it
    #[command(
        after_help = "Examples:\n  stepdb show parts.db '#42'\n  stepdb show parts.db '#42' --file motor.step\n  stepdb show parts.db 1000042"
    )]
    Show(show::Arguments),

    /// Check the data, as it now stands, against its schema
    #[command(after_help = "Example:\n  stepdb check parts.db --format json")]
    Check(check::Arguments),

    /// Write an imported file back from the tables, or the tables as Parquet
    #[command(
        after_help = "Examples:\n  stepdb export parts.db --file gearbox.step -o edited.step\n  stepdb export parts.db --format parquet -o lake/"
    )]
    Export(export::Arguments),

    /// Take one imported file out
    #[command(after_help = "Example:\n  stepdb remove parts.db gearbox.step")]
    Remove {
        #[arg(value_name = "DB", help = DATABASE)]
        database: PathBuf,
        /// Its name, or as much of its path as tells it from the others
        file: String,
    },

    /// Print the SQL that creates a schema's tables and views
    #[command(after_help = "Example:\n  stepdb ddl my_module.exp -I modules/")]
    Ddl {
        #[arg(help = SCHEMA)]
        schema: PathBuf,
        #[command(flatten)]
        search: Search,
        #[command(flatten)]
        strict: Strict,
    },

    /// Print the parameterised INSERT statement of each table
    #[command(after_help = "Example:\n  stepdb loaders core")]
    Loaders {
        #[arg(help = SCHEMA)]
        schema: PathBuf,
        #[command(flatten)]
        search: Search,
    },

    /// Create an empty database with every table of a schema
    #[command(after_help = "Example:\n  stepdb init parts.db --schema core --strict")]
    Init {
        #[arg(value_name = "DB", help = DATABASE)]
        database: PathBuf,
        #[arg(long, help = SCHEMA)]
        schema: PathBuf,
        #[command(flatten)]
        search: Search,
        #[command(flatten)]
        strict: Strict,
    },

    /// List the changes between two schemas, and write the SQL for them
    #[command(after_help = "Example:\n  stepdb diff parts_v1.exp parts_v2.exp --out migrations/")]
    Diff(migrate::DiffArguments),

    /// Move a database to another schema, losing nothing
    #[command(after_help = "Example:\n  stepdb migrate parts.db --to ap242 --dry-run")]
    Migrate(migrate::MigrateArguments),

    /// List, install and explore schemas
    #[command(subcommand, after_help = "Example:\n  stepdb schema fetch ifc4")]
    Schema(schema::Command),

    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  stepdb completions bash > ~/.local/share/bash-completion/completions/stepdb"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Exits as clap does for a mistake that it cannot see by itself.
pub fn usage_error(command: &str, kind: ErrorKind, message: &str) -> ! {
    let mut cli = Cli::command();
    cli.build();
    let mut command = cli.find_subcommand(command).unwrap_or(&cli).clone();
    command.error(kind, message).exit()
}

pub const DATABASE: &str = "The SQLite file";
pub const SCHEMA: &str = "An EXPRESS file, the name of a schema, or a database";

/// Where to seek a schema and those that it interfaces.
#[derive(Args)]
pub struct Search {
    /// Also seek schemas in this folder and those under it
    #[arg(short = 'I', long = "include", value_name = "DIR")]
    includes: Vec<PathBuf>,
    /// The schema to use, in a file of several
    #[arg(long, value_name = "NAME")]
    pub root: Option<String>,
}

impl Search {
    pub fn library(&self) -> Library {
        self.includes.iter().fold(Library::new(), Library::include)
    }

    /// A database stands for the schema that it has.
    pub fn load(&self, schema: &Path) -> Result<Schema> {
        let mut magic = [0; 16];
        if schema.is_file()
            && File::open(schema)
                .and_then(|mut file| file.read_exact(&mut magic))
                .is_ok()
            && &magic == b"SQLite format 3\0"
        {
            return Ok(Database::open(schema)?.schema()?);
        }
        Ok(self.library().load(schema, self.root.as_deref())?)
    }
}

#[derive(Args, Clone, Copy)]
pub struct Strict {
    /// Have SQLite enforce the schema, and refuse data with any problem
    #[arg(long)]
    strict: bool,
}

impl From<Strict> for Strictness {
    fn from(Strict { strict }: Strict) -> Self {
        if strict { Self::Strict } else { Self::Lenient }
    }
}
