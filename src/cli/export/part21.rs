//! `stepdb export --format p21`

use std::io::{self, IsTerminal};
use std::path::Path;

use anyhow::Result;
use clap::Args;
use stepdb::Database;

use crate::output::{Printable, counted, note};

/// The flags that only this format takes.
#[derive(Args, Default, PartialEq)]
#[group(id = "part21")]
pub struct Arguments {
    /// Which imported file, if there are several: its name or path
    #[arg(long, value_name = "NAME")]
    file: Option<String>,
}

pub fn run(database: &Path, output: &Path, args: &Arguments) -> Result<()> {
    let database = Database::open(database)?;
    let file = args.file.as_deref();
    let stdout = io::stdout().lock();
    let summary = match (output == "-", stdout.is_terminal()) {
        (true, true) => database.export(file, Printable(stdout))?,
        (true, false) => database.export(file, stdout)?,
        (false, _) => database.export_to(file, output)?,
    };
    if summary.withheld_values > 0 {
        note(format_args!(
            "warning: not exported: {} that a migration set aside; see _aside",
            counted(summary.withheld_values, "value")
        ));
    }
    if summary.has_stale_signature {
        note("warning: the file's signature is kept, but does not hold for the exported text");
    }
    note(format_args!(
        "exported {}",
        counted(summary.instances, "instance")
    ));
    Ok(())
}
