//! `stepdb export --format p21`

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use anyhow::Result;
use clap::Args;
use stepdb::{Database, ExportSummary};

use crate::output::{Printable, counted, note};

/// The flags that only this format takes.
#[derive(Args, Default, PartialEq)]
#[group(id = "part21")]
pub struct Arguments {
    /// Which imported file, if there are several: its name or path
    #[arg(long, value_name = "NAME")]
    file: Option<String>,
    /// Write only the instances whose _id this query returns, and what they need
    #[arg(long, value_name = "SQL")]
    select: Option<String>,
}

pub fn run(database: &Path, output: &Path, args: &Arguments) -> Result<()> {
    let database = Database::open(database)?;
    let file = args.file.as_deref();
    let mut stdout: Box<dyn Write> = match io::stdout().lock() {
        terminal if terminal.is_terminal() => Box::new(Printable(terminal)),
        other => Box::new(other),
    };
    let summary = match (&args.select, output == "-") {
        (None, true) => database.export(file, &mut stdout)?,
        (None, false) => database.export_to(file, output)?,
        (Some(sql), true) => database.export_selection(sql, file, &mut stdout)?,
        (Some(sql), false) => database.export_selection_to(sql, file, output)?,
    };
    warn(&summary, database.schema()?.name());
    note(format_args!(
        "exported {}",
        counted(summary.instances, "instance")
    ));
    Ok(())
}

/// A file may declare another schema than the database's, so the warning names the one that it breaks.
fn warn(summary: &ExportSummary, schema: &str) {
    if summary.withheld_values > 0 {
        note(format_args!(
            "warning: not exported: {} that a migration set aside; see _aside",
            counted(summary.withheld_values, "value")
        ));
    }
    if summary.unknown_referrers > 0 {
        note(format_args!(
            "warning: not exported: {} of unknown entities that may belong to the selection; `stepdb migrate` to a schema that has them",
            counted(summary.unknown_referrers, "instance")
        ));
    }
    if summary.has_stale_signature {
        note("warning: the file's signature is kept, but does not hold for the exported text");
    }
    if summary.problems > 0 {
        let dangling = match summary.dangling_references {
            0 => String::new(),
            count => format!(", with {}", counted(count, "dangling reference")),
        };
        note(format_args!(
            "warning: the exported file breaks the schema {schema} in {}{dangling}; see `stepdb check`",
            counted(summary.problems, "place")
        ));
        for example in &summary.examples {
            note(format_args!("  {example}"));
        }
    }
}
