//! `stepdb schema`

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use clap::Subcommand;
use stepdb::{Diagnostic, Error, Library, LibraryEntry, LibraryError, Value};

use crate::options::{SCHEMA, Search};
use crate::output::{Format, note, print};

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

    /// Show an entity's relatives, attributes, tables and rules, or a type's members
    #[command(
        after_help = "Examples:\n  stepdb schema describe product_definition\n  stepdb schema describe IfcWall --schema house.db"
    )]
    Describe {
        /// An entity or type, by its name in EXPRESS or in SQL
        entity: String,
        #[arg(long, help = SCHEMA, default_value = CORE)]
        schema: PathBuf,
        #[command(flatten)]
        search: Search,
    },

    /// Draw a module, or an entity with its neighbours, as a Mermaid ER diagram
    #[command(
        after_help = "Examples:\n  stepdb schema diagram analysis_assignment_mim\n  stepdb schema diagram my_module.exp\n  stepdb schema diagram IfcWall --schema house.db"
    )]
    Diagram {
        /// A module, an entity or a select. Without --schema, also an EXPRESS file
        #[arg(required_unless_present = "schema")]
        subject: Option<String>,
        /// An EXPRESS file, the name of a schema, or a database [default: the subject itself, or core]
        #[arg(long)]
        schema: Option<PathBuf>,
        #[command(flatten)]
        search: Search,
    },
}

pub const CORE: &str = "core";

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
        Command::Add { file, name, search } => {
            let (library, root) = (search.library(), search.root.as_deref());
            let entry = library.add(&file, name.as_deref(), root)?;
            warn_of(&library.load(&file, root)?.warnings()?);
            installed(&entry)
        }
        Command::Fetch { name, mirror } => {
            installed(&Library::new().fetch(&name, mirror.as_deref())?)
        }
        Command::Describe {
            entity,
            schema,
            search,
        } => print(
            search
                .load(&schema)?
                .describe(&entity)
                .map_err(with_advice)?,
        )?,
        Command::Diagram {
            subject,
            schema,
            search,
        } => print(diagram(subject.as_deref(), schema.as_deref(), &search)?)?,
    }
    Ok(())
}

fn diagram(subject: Option<&str>, schema: Option<&Path>, search: &Search) -> Result<String> {
    if let (Some(subject), None) = (subject, schema) {
        match search.load(subject.as_ref()) {
            Ok(schema) => return Ok(schema.diagram(None)?),
            Err(error) if matches!(error.downcast_ref(), Some(LibraryError::Unknown { .. })) => {}
            Err(error) => return Err(error),
        }
    }
    search
        .load(schema.unwrap_or(CORE.as_ref()))?
        .diagram(subject)
        .map_err(with_advice)
}

fn with_advice(error: Error) -> anyhow::Error {
    match &error {
        Error::NoSuchDeclaration { schema, .. } if schema == CORE => {
            anyhow!("{error}\n  for another schema, or a database's, use --schema")
        }
        _ => error.into(),
    }
}

/// Shows the first few mistakes in a schema's expressions.
pub fn warn_of(warnings: &[Diagnostic]) {
    const MAX_SHOWN: usize = 20;
    for warning in warnings.iter().take(MAX_SHOWN) {
        note(format_args!("warning: {warning}\n"));
    }
    if warnings.len() > MAX_SHOWN {
        note(format_args!(
            "only the first {MAX_SHOWN} of {} warnings are shown",
            warnings.len()
        ));
    }
}

fn installed(entry: &LibraryEntry) {
    note(format_args!(
        "installed {} as {}",
        entry.schema_name, entry.name
    ));
}
