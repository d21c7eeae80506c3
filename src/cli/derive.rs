//! `stepdb derive`

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, anyhow};
use clap::Args;
use stepdb::{Database, Error, RulesError, printable};

use crate::options::DATABASE;
use crate::output::{counted, note};
use crate::schema::CORE;

#[derive(Args)]
pub struct Arguments {
    #[arg(value_name = "DB", help = DATABASE)]
    database: PathBuf,
    /// An attribute, or an entity for all that it derives [default: refresh those that are stored]
    #[arg(value_name = "ENTITY[.ATTR]")]
    attributes: Vec<String>,
}

pub fn run(args: Arguments) -> Result<ExitCode> {
    let tables = Database::open(&args.database)?
        .derive(&args.attributes)
        .map_err(with_advice)?;
    if tables.is_empty() {
        note("no derived attribute is stored; name one, such as product_definition.name");
    }
    for table in &tables {
        note(format_args!(
            "{}: {}",
            printable(&table.name),
            counted(table.rows, "row")
        ));
        if let Some(cause) = &table.cause {
            note(format_args!(
                "warning: NULL stands for {} not evaluated: {}",
                counted(table.failures, "value"),
                printable(cause)
            ));
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn with_advice(error: Error) -> anyhow::Error {
    match &error {
        Error::Rules(RulesError::NotDerived {
            schema, hint: None, ..
        }) if schema == CORE => {
            anyhow!(
                "{error}\n  core leaves them out; `stepdb migrate DB --to ap242` gives the database a schema that has them"
            )
        }
        _ => error.into(),
    }
}
