//! `stepdb check`

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::Args;
use stepdb::{Database, Problem, Value};

use crate::options::DATABASE;
use crate::output::{TextFormat, counted, is_closed_pipe, json_string, json_value};

const EXAMPLES_PER_KIND: usize = 3;

#[derive(Args)]
pub struct Arguments {
    #[arg(value_name = "DB", help = DATABASE)]
    database: PathBuf,
    /// Text gives a few problems of each kind, and JSON all of them
    #[arg(long, value_enum, default_value_t)]
    format: TextFormat,
}

/// How many problems there are of each kind, with the first few.
type Tally = BTreeMap<&'static str, (u64, Vec<Problem>)>;

pub fn run(args: Arguments) -> Result<ExitCode> {
    let database = Database::open(&args.database)?;
    let mut out = BufWriter::new(io::stdout().lock());
    let mut tally = Tally::new();
    let mut written = Ok(());
    database.check(|problem| {
        if args.format == TextFormat::Json && written.is_ok() {
            written = write!(
                out,
                "{}\n  {}",
                if tally.is_empty() { JSON_OPENING } else { "," },
                json(&problem)
            );
        }
        let (count, examples) = tally.entry(problem.kind).or_default();
        *count += 1;
        examples.extend((examples.len() < EXAMPLES_PER_KIND).then_some(problem));
    })?;
    let ending = match args.format {
        TextFormat::Text => summary(&tally),
        TextFormat::Json => json_ending(&tally),
    };
    match written
        .and_then(|()| writeln!(out, "{ending}"))
        .and_then(|()| out.flush())
        .map_err(anyhow::Error::from)
    {
        Err(error) if !is_closed_pipe(&error) => Err(error),
        _ => Ok(if tally.is_empty() {
            ExitCode::SUCCESS
        } else {
            ExitCode::FAILURE
        }),
    }
}

fn total(tally: &Tally) -> u64 {
    tally.values().map(|(count, _)| count).sum()
}

fn summary(tally: &Tally) -> String {
    let mut text = String::new();
    for (kind, (count, examples)) in tally {
        text += &format!("{kind}: {}\n", counted(*count, "problem"));
        text.extend(examples.iter().map(|problem| format!("  {problem}\n")));
    }
    text + &counted(total(tally), "problem") + ". WHERE rules and global rules are not evaluated."
}

const JSON_OPENING: &str = r#"{"problems":["#;

fn json(problem: &Problem) -> String {
    let number = |number: Option<i64>| json_value(&number.map_or(Value::Null, Value::Integer));
    let (file, line, step_id) = (
        json_string(&problem.file),
        number(problem.line),
        number(problem.step_id),
    );
    format!(
        r#"{{"file":{file},"line":{line},"step_id":{step_id},"kind":"{}","message":{}}}"#,
        problem.kind,
        json_string(&problem.message)
    )
}

fn json_ending(tally: &Tally) -> String {
    let kinds: serde_json::Value = tally
        .iter()
        .map(|(kind, (count, _))| (*kind, *count))
        .collect();
    let opening = if tally.is_empty() { JSON_OPENING } else { "" };
    format!(
        "{opening}],\n \"kinds\":{kinds},\"total\":{},\"not_evaluated\":[\"WHERE rules\",\"global rules\"]}}",
        total(tally)
    )
}
