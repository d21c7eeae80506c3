//! `stepdb compare`

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use clap::Args;
use stepdb::{
    ChangeKind, Compare, Comparison, ComparisonWarning, DataChange, Revision, Value, printable,
};

use crate::options::{SCHEMA, Search};
use crate::output::{self, Format, RowOutput, counted, note};

#[derive(Args)]
pub struct Arguments {
    /// The earlier revision: a STEP or IFC file, or a database
    old: PathBuf,
    /// The later revision
    new: PathBuf,
    /// Which file in OLD, if it is a database or an archive with several
    #[arg(long, value_name = "NAME")]
    old_file: Option<String>,
    /// Which file in NEW
    #[arg(long, value_name = "NAME")]
    new_file: Option<String>,
    #[arg(long, help = format!("{SCHEMA} [default: what the files declare]"))]
    schema: Option<PathBuf>,
    /// The schema of NEW, if it is in another edition
    #[arg(long, value_name = "SCHEMA")]
    new_schema: Option<PathBuf>,
    #[command(flatten)]
    search: Search,
    /// Lengths count as equal up to this many millimetres apart
    #[arg(long, value_name = "MM", default_value_t = Compare::DEFAULT_TOLERANCE_MM, value_parser = tolerance)]
    tolerance: f64,
    /// Other reals count as equal up to this share of their size apart
    #[arg(long, value_name = "SHARE", default_value_t = Compare::DEFAULT_RELATIVE_TOLERANCE, value_parser = tolerance)]
    relative_tolerance: f64,
    /// Exit with status 1 if anything changed
    #[arg(long)]
    exit_code: bool,
    #[command(flatten)]
    output: RowOutput,
}

const COLUMNS: [&str; 8] = [
    "change", "key", "entity", "name", "aspect", "field", "old", "new",
];

/// A file that was made by copying may repeat thousands of keys.
const MOST_REPEATED_KEYS: usize = 10;

/// The text shows this many characters of a value. The other formats have it whole.
const LONGEST_VALUE: usize = 200;

pub fn run(args: Arguments) -> Result<ExitCode> {
    let inputs = [
        Some(&args.old),
        Some(&args.new),
        args.schema.as_ref(),
        args.new_schema.as_ref(),
    ];
    let inputs: Vec<_> = inputs.into_iter().flatten().map(PathBuf::as_path).collect();
    let out = args.output.destination(&inputs)?;
    let old = revision(&args.old, args.old_file.as_deref());
    let mut new = revision(&args.new, args.new_file.as_deref());
    if let Some(schema) = &args.new_schema {
        new = new.schema(args.search.load(schema)?);
    }
    let mut compare = Compare::new(old, new)
        .library(args.search.library())
        .tolerance_mm(args.tolerance)
        .relative_tolerance(args.relative_tolerance);
    if let Some(schema) = &args.schema {
        compare = compare.schema(args.search.load(schema)?);
    }
    let comparison = compare.run()?;
    warn(&comparison.warnings);
    let printed = match out.format() {
        Format::Table => out.write(|out| write_text(&comparison, out)),
        _ => out.print(
            "changes",
            COLUMNS.map(str::to_owned).to_vec(),
            comparison.changes.iter().map(|it| Ok(row(it))),
        ),
    };
    // A reader that has had enough, such as `head`, must not hide the status.
    printed.or_else(|error| {
        if output::is_closed_pipe(&error) {
            Ok(())
        } else {
            Err(error)
        }
    })?;
    Ok(match args.exit_code && !comparison.changes.is_empty() {
        true => ExitCode::FAILURE,
        false => ExitCode::SUCCESS,
    })
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    let value = text
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && *value >= 0.0);
    value.ok_or("it must be a number that is 0 or more")
}

fn revision(path: &Path, file: Option<&str>) -> Revision {
    // On every system, this is git's name for the other side of a file that it adds or deletes.
    let revision = if path == "/dev/null" {
        Revision::empty()
    } else {
        Revision::new(path)
    };
    file.into_iter().fold(revision, Revision::file)
}

fn warn(warnings: &[ComparisonWarning]) {
    let (repeated, others): (Vec<_>, Vec<_>) = warnings
        .iter()
        .partition(|it| matches!(it, ComparisonWarning::RepeatedKey { .. }));
    for warning in others
        .iter()
        .chain(repeated.iter().take(MOST_REPEATED_KEYS))
    {
        note(format_args!("warning: {warning}"));
    }
    if let Some(more @ 1..) = repeated.len().checked_sub(MOST_REPEATED_KEYS) {
        note(format_args!(
            "warning: and {}",
            counted(more as u64, "more repeated key")
        ));
    }
}

fn row(change: &DataChange) -> Vec<Value> {
    let cells = [
        Some(change.kind.to_string()),
        change.key.clone(),
        Some(change.entity.clone()),
        change.name.clone(),
        change.aspect.map(|aspect| aspect.to_string()),
        change.field.clone(),
        change.old.clone(),
        change.new.clone(),
    ];
    cells
        .map(|cell| cell.map_or(Value::Null, Value::Text))
        .to_vec()
}

/// A summary, and then each object with its differences under it.
fn write_text(comparison: &Comparison, out: &mut dyn Write) -> Result<()> {
    let Comparison {
        changes,
        added,
        removed,
        changed,
        unchanged,
        ..
    } = comparison;
    if changes.is_empty() {
        return Ok(writeln!(
            out,
            "no changes in {}",
            counted(*unchanged, "object")
        )?);
    }
    write!(
        out,
        "{added} added, {removed} removed, {changed} changed, {unchanged} unchanged"
    )?;
    match changes.iter().filter(|change| change.key.is_none()).count() {
        0 => writeln!(out)?,
        others => writeln!(
            out,
            "; {} outside any object",
            counted(others as u64, "change")
        )?,
    }
    let mut previous_kind = None;
    for group in changes.chunk_by(|a, b| a.kind == ChangeKind::Changed && subject(a) == subject(b))
    {
        let first = &group[0];
        if first.kind == ChangeKind::Changed || previous_kind != Some(first.kind) {
            writeln!(out)?;
        }
        previous_kind = Some(first.kind);
        if first.kind != ChangeKind::Changed && first.key.is_none() {
            writeln!(out, "{}", printable(&difference(first)))?;
            continue;
        }
        let key = first
            .key
            .as_ref()
            .map(|key| format!(" {key}"))
            .unwrap_or_default();
        let name = first
            .name
            .as_ref()
            .map(|name| format!(" '{name}'"))
            .unwrap_or_default();
        writeln!(
            out,
            "{} {}",
            first.kind,
            printable(&format!("{}{key}{name}", first.entity))
        )?;
        for change in group {
            if let Some(aspect) = change.aspect {
                writeln!(out, "  {aspect:14} {}", printable(&difference(change)))?;
            }
        }
    }
    Ok(())
}

fn subject(change: &DataChange) -> (ChangeKind, Option<&str>, &str, Option<&str>) {
    (
        change.kind,
        change.key.as_deref(),
        &change.entity,
        change.name.as_deref(),
    )
}

fn difference(change: &DataChange) -> String {
    let shown = |value: &str| match value.char_indices().nth(LONGEST_VALUE) {
        Some((end, _)) => format!("{}...", &value[..end]),
        None if value.trim().is_empty() => format!("'{value}'"),
        None => value.to_owned(),
    };
    let values = match (change.old.as_deref(), change.new.as_deref()) {
        (Some(old), Some(new)) => Some(format!("{} -> {}", shown(old), shown(new))),
        (Some(old), None) => Some(format!("removed {}", shown(old))),
        (None, Some(new)) => Some(format!("added {}", shown(new))),
        (None, None) => None,
    };
    let number = match change.kind {
        ChangeKind::Removed => change.old_number,
        _ => change.new_number,
    };
    let text: Vec<_> = change.field.clone().into_iter().chain(values).collect();
    text.join(": ")
        + &number
            .map(|number| format!("  (#{number})"))
            .unwrap_or_default()
}
