//! `stepdb diff` and `stepdb migrate`

use std::panic::resume_unwind;
use std::path::{Path, PathBuf};
use std::thread;

use anyhow::Result;
use clap::Args;
use serde_json::json;
use stepdb::{Database, Diff, Effect, LineCount, Migration, MigrationSummary, Renames, printable};

use crate::options::{DATABASE, SCHEMA, Search, Strict, is_sqlite};
use crate::output::{TextFormat, counted, note, print};

const RENAMES: &str =
    "A file of lines such as `old -> new`, `entity.old -> new` and `turn old into new`";

#[derive(Args)]
pub struct DiffArguments {
    #[arg(help = SCHEMA)]
    old: PathBuf,
    /// The same, for the new schema
    new: PathBuf,
    #[arg(long, value_name = "FILE", help = RENAMES)]
    renames: Option<PathBuf>,
    /// Count in the built-in steps of `migrate --conform`
    #[arg(long, conflicts_with = "out")]
    conform: bool,
    /// Also write the SQL, as the next V<n>__<name>.sql in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    strict: Strict,
    #[command(flatten)]
    search: Search,
    /// How to print the changes
    #[arg(long, value_enum, default_value_t)]
    format: TextFormat,
}

#[derive(Args)]
pub struct MigrateArguments {
    #[arg(value_name = "DB", help = DATABASE)]
    database: PathBuf,
    #[arg(long, value_name = "SCHEMA", help = SCHEMA)]
    to: PathBuf,
    #[arg(long, value_name = "FILE", help = RENAMES)]
    renames: Option<PathBuf>,
    /// Also reshape the data so that it is valid under the new IFC or AP242 schema
    #[arg(long)]
    conform: bool,
    /// Print the plan, its SQL and what each line touches, and change nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    search: Search,
}

pub fn diff(args: DiffArguments) -> Result<()> {
    let (old, new) = (args.search.load(&args.old)?, args.search.load(&args.new)?);
    let mut renames = renames(args.renames.as_deref())?;
    if args.conform {
        renames = renames.with_built_in(&old, &new)?;
    }
    let diff = old.diff(&new, &renames)?;
    if let Some(folder) = args.out.filter(|_| !diff.changes.is_empty()) {
        let path = old.write_migration(&new, &renames, args.strict.into(), folder)?;
        note(format_args!("wrote {}", printable(&path.to_string_lossy())));
    }
    if is_sqlite(&args.old) && is_sqlite(&args.new) {
        note("diff compares the databases' schemas only; `stepdb compare` compares their data");
    }
    match args.format {
        TextFormat::Text => print(format_args!(
            "{}{}\n",
            changes(&diff) + &suggestions(&diff) + &draft(&diff),
            tally(&diff)
        )),
        TextFormat::Json => {
            let change = |it: &stepdb::Change| json!({"effect": it.effect.to_string(), "subject": it.subject, "description": it.description});
            print(format_args!(
                "{:#}\n",
                json!({"changes": Vec::from_iter(diff.changes.iter().map(change)), "likely_renames": diff.likely_renames, "draft": diff.draft, "differs_in_rules": diff.differs_in_rules})
            ))
        }
    }
}

pub fn migrate(args: MigrateArguments) -> Result<()> {
    // For a small database, compiling the two schemas is much of the work. A database remembers its own.
    let open = || Database::open(&args.database).and_then(|it| it.schema().map(|_| it));
    let (database, schema) = thread::scope(|scope| {
        let database = scope.spawn(open);
        let schema = args.search.load(&args.to);
        (database.join(), schema)
    });
    let mut database = database.unwrap_or_else(|panic| resume_unwind(panic))?;
    let schema = schema?;
    let migration = Migration::to(schema.clone())
        .renames(renames(args.renames.as_deref())?)
        .conform(args.conform)
        .dry_run(args.dry_run);
    let Some(summary) = database.migrate(&migration)? else {
        note(format_args!(
            "nothing to do: the database has this schema already"
        ));
        return Ok(());
    };
    let outcome = format!(
        "{}\nrows affected: {} copied, {} rewritten\nafterwards: {} in _aside, {}",
        tally(&summary.diff),
        counted(summary.rows_copied, "row"),
        counted(summary.instances_rewritten, "instance"),
        counted(summary.values_aside, "value"),
        counted(summary.problems, "problem"),
    );
    if args.dry_run {
        advise_conforming(&summary);
        return print(format_args!(
            "{}{}\n{}\n{}{outcome}\n",
            changes(&summary.diff),
            suggestions(&summary.diff),
            summary.sql,
            counts("Instances that each line touches:", summary.lines.iter())
        ));
    }
    note(format_args!("migrated to {}: {outcome}", schema.name()));
    let dropping = summary
        .lines
        .iter()
        .filter(|it| it.drops_data && it.instances > 0);
    let dropped = counts(
        "These lines removed data, which report_replaced keeps and an export lacks:",
        dropping,
    );
    if !dropped.is_empty() {
        note(dropped.trim_end());
    }
    advise_conforming(&summary);
    for table in &summary.derived_dropped {
        note(format_args!(
            "dropped {}: the new schema does not derive it",
            printable(table)
        ));
    }
    if summary.values_aside > 0
        && !args.conform
        && !summary.can_conform
        && !summary.diff.likely_renames.is_empty()
    {
        note(suggestions(&summary.diff).trim_end());
    }
    Ok(())
}

fn renames(path: Option<&Path>) -> Result<Renames> {
    Ok(path.map(Renames::read).transpose()?.unwrap_or_default())
}

fn changes(diff: &Diff) -> String {
    diff.changes
        .iter()
        .map(|change| {
            format!(
                "{:15}  {}: {}\n",
                change.effect, change.subject, change.description
            )
        })
        .collect()
}

fn suggestions(diff: &Diff) -> String {
    let heading = "These may be renames. They count as such only in a --renames file:";
    section(heading, diff.likely_renames.iter().cloned())
}

fn draft(diff: &Diff) -> String {
    let heading = "A draft of the steps for a --renames file. Those after `--` take a decision:";
    section(heading, diff.draft.iter().cloned())
}

/// Lists lines of renames files by their first lines, after the number of instances.
fn counts<'a>(heading: &str, lines: impl Iterator<Item = &'a LineCount>) -> String {
    let shown = |it: &LineCount| {
        let (first, more) = it
            .text
            .split_once('\n')
            .map_or((&*it.text, ""), |(first, _)| (first, " ..."));
        let line = format!(
            "{:>7}  {}:{}  {first}{more}",
            it.instances, it.file, it.line
        );
        printable(&line).into_owned()
    };
    section(heading, lines.map(shown))
}

/// Indented lines under a heading, or nothing if there are none.
fn section(heading: &str, lines: impl Iterator<Item = String>) -> String {
    let lines: String = lines.map(|line| format!("  {line}\n")).collect();
    if lines.is_empty() {
        lines
    } else {
        format!("{heading}\n{lines}")
    }
}

fn advise_conforming(summary: &MigrationSummary) {
    if summary.can_conform {
        note(
            "some of the data is not valid under the new schema; the same command with --conform reshapes it",
        );
    }
}

fn tally(diff: &Diff) -> String {
    let count = |effect| {
        diff.changes
            .iter()
            .filter(|change| change.effect == effect)
            .count()
    };
    let (additive, converting, setting_aside) = (
        count(Effect::Additive),
        count(Effect::Converts),
        count(Effect::SetsAside),
    );
    if diff.differs_in_rules {
        return "0 changes to the tables; the schemas differ in their rules, functions or other text".to_owned();
    }
    format!(
        "{} ({additive} additive, {converting} converting data, {setting_aside} setting data aside)",
        counted(diff.changes.len() as u64, "change")
    )
}
