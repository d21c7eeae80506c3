//! The commands, with their help.

use std::path::PathBuf;

use clap::{Parser, Subcommand};

use crate::options::DATABASE;
use crate::{
    check, compare, ddl, derive, export, import, init, migrate, query, report, schema, show,
};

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
    #[command(
        after_help = "Examples:\n  stepdb query parts.db \"SELECT id, name FROM v_product\"\n  stepdb query motor.step \"SELECT * FROM report_parts\" --format vertical\n  stepdb query parts.db --file where_used.sql --param part=GB-210"
    )]
    Query(query::Arguments),

    /// List the ready-made reports, or print one
    #[command(
        after_help = "Examples:\n  stepdb report parts.db\n  stepdb report parts.db bom\n  stepdb report parts.db tolerances --format csv"
    )]
    Report(report::Arguments),

    /// Print an instance, with what it refers to and what refers to it
    #[command(
        after_help = "Examples:\n  stepdb show parts.db '#42'\n  stepdb show parts.db '#42' --file motor.step\n  stepdb show parts.db 1000042\n  stepdb show parts.db GB-210"
    )]
    Show(show::Arguments),

    /// Check the data, as it now stands, against its schema
    #[command(
        after_help = "Examples:\n  stepdb check parts.db --format json\n  stepdb check house.db --rules\n  stepdb check parts.db --rules --schema ap242"
    )]
    Check(check::Arguments),

    /// Store derived attributes, so that SQL can read them
    #[command(after_help = "Example:\n  stepdb derive parts.db product_definition.name")]
    Derive(derive::Arguments),

    /// List what changed between two revisions of a model
    #[command(after_help = "Example:\n  stepdb compare gearbox_a.step gearbox_b.step")]
    Compare(compare::Arguments),

    /// Write a file or a part of one back, or all of them as a workbook, Parquet or PostgreSQL
    #[command(
        after_help = "Examples:\n  stepdb export parts.db --file gearbox.step -o edited.step\n  stepdb export house.db -o doors.ifc --select \"SELECT _id FROM ifc_door\"\n  stepdb export parts.db -o parts.xlsx\n  stepdb export parts.db --format postgres --pg-schema parts -o - | psql\n  stepdb export parts.db --format parquet -o lake/"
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
    #[command(
        after_help = "Examples:\n  stepdb ddl my_module.exp -I modules/\n  stepdb ddl ap242 --dialect postgres"
    )]
    Ddl(ddl::DdlArguments),

    /// Print the parameterised INSERT statement of each table
    #[command(after_help = "Example:\n  stepdb loaders core")]
    Loaders(ddl::LoadersArguments),

    /// Create a database with every table of a schema, or add those that one lacks
    #[command(
        after_help = "Examples:\n  stepdb init new.db --schema core --strict\n  stepdb init parts.db"
    )]
    Init(init::Arguments),

    /// Bring stepdb's own tables and views up to this release, for other programs to read
    #[command(after_help = "Example:\n  stepdb upgrade parts.db")]
    Upgrade {
        #[arg(value_name = "DB", help = DATABASE)]
        database: PathBuf,
    },

    /// List the changes between two schemas, and write the SQL for them
    #[command(after_help = "Example:\n  stepdb diff parts_v1.exp parts_v2.exp --out migrations/")]
    Diff(migrate::DiffArguments),

    /// Move a database to another schema, losing nothing
    #[command(
        after_help = "Examples:\n  stepdb migrate parts.db --to ap242 --dry-run\n  stepdb migrate house.db --to ifc4x3 --conform"
    )]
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
