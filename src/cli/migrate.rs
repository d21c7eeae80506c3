//! `stepdb diff` and `stepdb migrate`

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use serde_json::json;
use stepdb::{Database, Diff, Effect, Migration, Renames, printable};

use crate::options::{DATABASE, SCHEMA, Search, Strict, is_sqlite};
use crate::output::{TextFormat, counted, note, print};

const RENAMES: &str = "A file of lines such as `old -> new` and `entity.old -> new`";

#[derive(Args)]
pub struct DiffArguments {
    #[arg(help = SCHEMA)]
    old: PathBuf,
    /// The same, for the new schema
    new: PathBuf,
    #[arg(long, value_name = "FILE", help = RENAMES)]
    renames: Option<PathBuf>,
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
    /// Print the plan, its SQL and the rows affected, and change nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    search: Search,
}

pub fn diff(args: DiffArguments) -> Result<()> {
    let (old, new) = (args.search.load(&args.old)?, args.search.load(&args.new)?);
    let renames = renames(args.renames.as_deref())?;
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
            changes(&diff) + &suggestions(&diff),
            tally(&diff)
        )),
        TextFormat::Json => {
            let change = |it: &stepdb::Change| json!({"effect": it.effect.to_string(), "subject": it.subject, "description": it.description});
            print(format_args!(
                "{:#}\n",
                json!({"changes": Vec::from_iter(diff.changes.iter().map(change)), "likely_renames": diff.likely_renames, "differs_in_rules": diff.differs_in_rules})
            ))
        }
    }
}

pub fn migrate(args: MigrateArguments) -> Result<()> {
    let mut database = Database::open(&args.database)?;
    let schema = args.search.load(&args.to)?;
    let migration = Migration::to(schema.clone())
        .renames(renames(args.renames.as_deref())?)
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
        return print(format_args!(
            "{}{}\n{}\n{outcome}\n",
            changes(&summary.diff),
            suggestions(&summary.diff),
            summary.sql
        ));
    }
    note(format_args!("migrated to {}: {outcome}", schema.name()));
    for table in &summary.derived_dropped {
        note(format_args!(
            "dropped {}: the new schema does not derive it",
            printable(table)
        ));
    }
    if summary.values_aside > 0 && !summary.diff.likely_renames.is_empty() {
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
    let lines: String = diff
        .likely_renames
        .iter()
        .map(|line| format!("  {line}\n"))
        .collect();
    if lines.is_empty() {
        lines
    } else {
        format!("These may be renames. They count as such only in a --renames file:\n{lines}")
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
