//! `stepdb check`

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::Result;
use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use stepdb::{Database, Problem, RuleCheck, RuleSummary, Schema, Value, printable};

use crate::input::Opened;
use crate::options::{DATABASE_OR_FILE, Search, UsageError};
use crate::output::{Format, RowOutput, counted, is_closed_pipe, json_string, json_value, note};
use crate::schema::{CORE, warn_of};

const EXAMPLES_PER_GROUP: usize = 3;

/// A check that is over sooner shows no progress bar.
const QUIET_TIME: Duration = Duration::from_millis(500);

/// The one kind of problem that is no fault of the data.
const UNEVALUATED: &str = "unevaluated_rule";

const COLUMNS: [&str; 6] = ["file", "line", "step_id", "kind", "message", "rule"];

#[derive(Args)]
pub struct Arguments {
    #[arg(value_name = "DB", help = DATABASE_OR_FILE)]
    database: PathBuf,
    /// Also evaluate WHERE rules and global rules
    #[arg(long)]
    rules: bool,
    /// Evaluate this schema's rules in place of the database's, or read a Part 21 file under it
    #[arg(long)]
    schema: Option<PathBuf>,
    /// Keep what the rules find in report_violations
    #[arg(long, requires = "rules")]
    save: bool,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: RowOutput,
}

type KindAndRule = (&'static str, Option<String>);

/// What a check found.
#[derive(Default)]
struct Tally {
    /// By kind and rule, how many problems there are, with the first few.
    groups: BTreeMap<KindAndRule, (u64, Vec<Problem>)>,
    /// `None` unless rules were evaluated.
    rules: Option<RuleSummary>,
}

pub fn run(args: Arguments) -> Result<ExitCode> {
    let inputs: Vec<&Path> = [&*args.database]
        .into_iter()
        .chain(args.schema.as_deref())
        .collect();
    let destination = args.output.destination(&inputs)?;
    let database = open(&args)?;
    let mut tally = Tally::default();
    let written = match destination.format() {
        Format::Table => check(&args, &database, &mut tally, &mut |_| Ok(()))
            .and_then(|()| destination.write(|out| Ok(writeln!(out, "{}", tally.text())?))),
        Format::Json => destination.write(|out| json(&args, &database, &mut tally, out)),
        _ => destination.push_rows("problems", COLUMNS.map(String::from).to_vec(), |rows| {
            check(&args, &database, &mut tally, &mut |problem| {
                rows.push(row(problem).to_vec())
            })
        }),
    };
    // A reader that has seen enough does not change the verdict.
    written.or_else(|error| {
        if is_closed_pipe(&error) {
            Ok(())
        } else {
            Err(error)
        }
    })?;
    if let Some(summary) = &tally.rules {
        remarks(&args, summary);
    }
    Ok(if tally.count(|kind| kind != UNEVALUATED) == 0 {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}

fn open(args: &Arguments) -> Result<Opened> {
    let database = Opened::new(&args.database, args.schema.as_deref(), &args.search)?;
    if args.save && database.is_temporary() {
        return Err(UsageError("--save needs a database; import the file first").into());
    }
    if args.schema.is_some() && !args.rules && !database.is_temporary() {
        return Err(
            UsageError("for a database, --schema chooses the rules, so it needs --rules").into(),
        );
    }
    Ok(database)
}

/// Fills `tally`, and passes each problem to `write` until that fails.
fn check(
    args: &Arguments,
    database: &Opened,
    tally: &mut Tally,
    write: &mut dyn FnMut(&Problem) -> Result<()>,
) -> Result<()> {
    let schema = args.schema.as_ref().filter(|_| !database.is_temporary());
    let schema = schema.map(|it| args.search.load(it)).transpose()?;
    let mut written = Ok(());
    let mut report = |problem: Problem| {
        if written.is_ok() {
            written = write(&problem);
        }
        let (count, examples) = tally
            .groups
            .entry((problem.kind, problem.rule.clone()))
            .or_default();
        *count += 1;
        examples.extend((examples.len() < EXAMPLES_PER_GROUP).then_some(problem));
    };
    match args.rules {
        true => tally.rules = Some(evaluate(database, schema, args.save, &mut report)?),
        false => database.check(&mut report)?,
    }
    written
}

/// Checks the structure, and evaluates the rules of `schema` or else the database's own.
fn evaluate(
    database: &Database,
    schema: Option<Schema>,
    saves: bool,
    report: &mut dyn FnMut(Problem),
) -> Result<RuleSummary> {
    let style = ProgressStyle::with_template("{wide_bar} {percent}% of the rules  {eta} left")?;
    let (started, bar) = (Instant::now(), OnceCell::new());
    let show_progress = |done, total| {
        if started.elapsed() > QUIET_TIME {
            bar.get_or_init(|| ProgressBar::new(total).with_style(style.clone()))
                .set_position(done);
        }
    };
    let mut check = RuleCheck::new()
        .structure(true)
        .save(saves)
        .on_progress(show_progress);
    if let Some(schema) = schema {
        check = check.schema(schema);
    }
    let summary = database.check_rules(check, report);
    bar.get().inspect(|bar| bar.finish_and_clear());
    Ok(summary?)
}

/// Says what the list of problems does not cover.
fn remarks(args: &Arguments, summary: &RuleSummary) {
    let schema = &summary.schema;
    warn_of(&summary.warnings);
    if summary.rules == 0 {
        let (whose, other) = if schema == CORE {
            ("AP242", "ap242")
        } else {
            ("another schema", "SCHEMA")
        };
        let database = args.database.to_string_lossy();
        note(format_args!(
            "the schema {schema} has no rules. To evaluate those of {whose}, without changing the database:\n  stepdb check {} --rules --schema {other}",
            printable(&database)
        ));
    }
    if summary.instances_outside_schema > 0 {
        let instances = counted(summary.instances_outside_schema, "instance");
        note(format_args!(
            "warning: no rule applies to {instances} whose entities {schema} does not have"
        ));
    }
    if summary.caused_by_damage > 0 {
        note(format_args!(
            "left out {} caused by broken references, unknown entities or values that do not fit {schema}",
            counted(summary.caused_by_damage, "rule violation")
        ));
    }
}

impl Tally {
    fn count(&self, is_counted: impl Fn(&str) -> bool) -> u64 {
        let groups = self.groups.iter().filter(|((kind, _), _)| is_counted(kind));
        groups.map(|(_, (count, _))| count).sum()
    }

    fn has_evaluated_rules(&self) -> bool {
        self.rules.as_ref().is_some_and(|summary| summary.rules > 0)
    }

    /// Structural problems by kind, and then the rules, each with its text given once.
    fn text(&self) -> String {
        let mut groups: Vec<_> = self.groups.iter().collect();
        groups.sort_by_key(|((kind, rule), _)| (rule.is_some(), *kind == UNEVALUATED));
        let mut text = String::new();
        for ((kind, rule), (count, examples)) in groups {
            let rule = rule
                .as_ref()
                .and_then(|rule| self.rules.as_ref()?.texts.get_key_value(rule));
            text += &match rule {
                Some((name, words)) if *kind == UNEVALUATED => {
                    format!("{kind} {name}\n  {}\n", printable(words))
                }
                Some((name, words)) => format!(
                    "{kind} {name}: {}\n  {}\n",
                    counted(*count, "problem"),
                    printable(words)
                ),
                None => format!("{kind}: {}\n", counted(*count, "problem")),
            };
            for mut problem in examples.iter().cloned() {
                let account = rule.and_then(|(name, words)| {
                    let account = problem.message.strip_prefix(name)?.strip_suffix(words)?;
                    Some(account.trim_end_matches([':', ' ']).trim_start().to_owned())
                });
                problem.message = account.unwrap_or(problem.message);
                text += &format!("  {problem}\n");
            }
        }
        text += &counted(self.count(|kind| kind != UNEVALUATED), "problem");
        text + &match (&self.rules, self.count(|kind| kind == UNEVALUATED)) {
            (None, _) => ". WHERE rules and global rules are not evaluated.".to_owned(),
            (Some(summary), _) if summary.rules == 0 => {
                format!(". The schema {} has no rules.", summary.schema)
            }
            (Some(summary), 0) => format!(
                ", under the {} of {}.",
                counted(summary.rules, "rule"),
                summary.schema
            ),
            (Some(summary), unevaluated) => format!(
                ", under the {} of {}. {unevaluated} of them could not be evaluated.",
                counted(summary.rules, "rule"),
                summary.schema
            ),
        }
    }
}

fn row(problem: &Problem) -> [Value; 6] {
    let number = |number: Option<i64>| number.map_or(Value::Null, Value::Integer);
    [
        Value::Text(problem.file.clone()),
        number(problem.line),
        number(problem.step_id),
        Value::Text(problem.kind.to_owned()),
        Value::Text(problem.message.clone()),
        problem.rule.clone().map_or(Value::Null, Value::Text),
    ]
}

/// Nothing is written before the first problem, so that an early error leaves no half of an object.
fn json(args: &Arguments, database: &Opened, tally: &mut Tally, out: &mut dyn Write) -> Result<()> {
    const OPENING: &str = r#"{"problems":["#;
    let mut before = OPENING;
    check(args, database, tally, &mut |problem| {
        let fields = COLUMNS.iter().zip(row(problem));
        let fields: Vec<_> = fields
            .map(|(name, value)| format!("{}:{}", json_string(name), json_value(&value)))
            .collect();
        Ok(write!(
            out,
            "{}\n  {{{}}}",
            std::mem::replace(&mut before, ","),
            fields.join(",")
        )?)
    })?;
    let kinds: serde_json::Value = (tally.groups.keys())
        .map(|(kind, _)| (*kind, tally.count(|other| other == *kind)))
        .collect();
    let not_evaluated = if tally.has_evaluated_rules() {
        ""
    } else {
        r#""WHERE rules","global rules""#
    };
    let opening = if before == OPENING { OPENING } else { "" };
    let total = tally.count(|_| true);
    Ok(writeln!(
        out,
        "{opening}],\n \"kinds\":{kinds},\"total\":{total},\"not_evaluated\":[{not_evaluated}]}}"
    )?)
}
