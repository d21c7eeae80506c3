//! `stepdb query`

use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use clap::Args;
use stepdb::{Parameters, Value, printable};

use crate::input::Input;
use crate::options::UsageError;
use crate::output::{RowOutput, note};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// One SELECT statement [default: read from standard input]
    #[arg(allow_hyphen_values = true)]
    sql: Option<String>,
    /// Read the statement from this file
    #[arg(short, long, value_name = "FILE", conflicts_with = "sql")]
    file: Option<PathBuf>,
    /// A value for the next ?, or NAME=VALUE for :NAME. A number is bound as one, unless it is in 'quotes'
    #[arg(
        short,
        long = "param",
        value_name = "[NAME=]VALUE",
        allow_hyphen_values = true
    )]
    parameters: Vec<String>,
    #[command(flatten)]
    output: RowOutput,
}

pub fn run(args: Arguments) -> Result<()> {
    let file = args.sql_file();
    let inputs: Vec<_> = file
        .into_iter()
        .chain([args.input.database.as_path()])
        .collect();
    let destination = args.output.destination(&inputs)?;
    let sql = match (file, &args.sql) {
        (Some(file), _) => {
            read_sql(file).with_context(|| printable(&file.to_string_lossy()).into_owned())?
        }
        (None, Some(sql)) => sql.clone(),
        (None, None) => {
            return Err(UsageError(
                "give the SQL as an argument, with --file, or on standard input",
            )
            .into());
        }
    };
    let parameters = args
        .parameters
        .iter()
        .fold(Parameters::new(), |parameters, given| {
            add(parameters, given, &sql)
        });
    let database = args.input.open()?;
    let (mut count, mut is_zero) = (0_u64, true);
    database.query_with(&sql, &parameters, |rows| {
        let columns = rows.columns().to_vec();
        let rows = rows.inspect(|row| {
            count += 1;
            is_zero = row.as_ref().is_ok_and(|row| row == &[Value::Integer(0)]);
        });
        destination.print("query", columns, rows)
    })?;
    if count <= 1
        && is_zero
        && let Some(reason) = database.explain_no_rows(&sql, &parameters)?
    {
        note(format_args!(
            "note: nothing matched, but {}",
            printable(&reason)
        ));
    }
    Ok(())
}

impl Arguments {
    /// The file that holds the statement, where `-` is standard input.
    fn sql_file(&self) -> Option<&Path> {
        let Some(sql) = &self.sql else {
            return self
                .file
                .as_deref()
                .or((!io::stdin().is_terminal()).then_some(Path::new("-")));
        };
        let path = Path::new(sql);
        (sql == "-" || sql.ends_with(".sql") && path.is_file()).then_some(path)
    }
}

/// Editors on Windows start a file with a byte order mark, and may write UTF-16.
fn read_sql(file: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    match file == "-" {
        true => _ = io::stdin().read_to_end(&mut bytes)?,
        false => bytes = std::fs::read(file)?,
    }
    match encoding_rs::UTF_8.decode(&bytes) {
        (text, _, false) => Ok(text.into_owned()),
        _ => Err(anyhow!(
            "the SQL is not in UTF-8 or UTF-16; save it as UTF-8"
        )),
    }
}

/// A value for a `?` may itself contain `=`, so there are names only if the statement has some.
fn add(parameters: Parameters, given: &str, sql: &str) -> Parameters {
    let is_name = |name: &str| {
        let name = name.trim_start_matches([':', '@', '$']);
        !sql.contains('?')
            || [':', '@', '$']
                .iter()
                .any(|sign| sql.contains(&format!("{sign}{name}")))
    };
    match given.split_once('=') {
        Some((name, text)) if !name.is_empty() && is_name(name) => {
            parameters.named(name, value(text))
        }
        _ => parameters.then(value(given)),
    }
}

/// A part number such as 007 or 1e5 stays text.
fn value(text: &str) -> Value {
    if let Some(quoted) = text
        .strip_prefix('\'')
        .and_then(|rest| rest.strip_suffix('\''))
    {
        return quoted.into();
    }
    let is_decimal = text.split_once('.').is_some_and(|(whole, fraction)| {
        let is_plain =
            whole == "-0" || whole.parse::<i64>().is_ok_and(|it| it.to_string() == whole);
        is_plain && !fraction.is_empty() && fraction.bytes().all(|byte| byte.is_ascii_digit())
    });
    match (text.parse::<i64>(), text.parse::<f64>()) {
        (Ok(integer), _) if integer.to_string() == text => integer.into(),
        (_, Ok(real)) if is_decimal => real.into(),
        _ => text.into(),
    }
}
