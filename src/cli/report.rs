//! `stepdb report`

use anyhow::Result;
use clap::Args;
use stepdb::{Database, Parameters, Report, Rows, Value};

use crate::input::Input;
use crate::options::UsageError;
use crate::output::{Destination, Format, RowOutput, counted, note, text};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The report to print, such as bom. Without it, the reports are listed
    name: Option<String>,
    /// Only the rows about this imported file: its name or path
    #[arg(long, value_name = "NAME", requires = "name")]
    file: Option<String>,
    #[command(flatten)]
    output: RowOutput,
}

/// The level, then the columns that the tree shows.
const TREE: &str = "level, coalesce(product_id, '?') AS product_id, name, revision, quantity, \
                    total_quantity AS total, unit, iif(level = 0, root_file, file) AS file, note";

pub fn run(args: Arguments) -> Result<()> {
    let destination = args.output.destination(&[&args.input.database])?;
    let database = args.input.open()?;
    let Some(name) = &args.name else {
        return list(&database.reports()?, &destination);
    };
    let report = database.report(name)?;
    let (filter, parameters) = match &args.file {
        Some(_) if report.name() == "migrations" => {
            return Err(UsageError("this report is not about files, and takes no --file").into());
        }
        Some(file) => {
            let parameters = Parameters::new().then(database.file_id(file)?);
            (filter(&database, report, &parameters)?, parameters)
        }
        None => ("", Parameters::new()),
    };
    let is_tree = report.name() == "bom" && destination.format() == Format::Table;
    let sql = format!(
        "SELECT {} FROM {} {filter}",
        if is_tree { TREE } else { "*" },
        report.view()
    );
    database.query_with(&sql, &parameters, |rows| match is_tree {
        true => tree(rows, &destination),
        false => destination.print_rows(report.name(), rows),
    })?;
    if report.name() == "violations" {
        warn_of_unchecked_files(&database)?;
    }
    Ok(())
}

/// In a report of trees, the file at a tree's root stands for the whole tree.
fn filter(database: &Database, report: Report, file: &Parameters) -> Result<&'static str> {
    const BY_ROOT: &str = "WHERE root_file_id = ?";
    let all = format!("SELECT * FROM {}", report.view());
    let has_trees = database.query(&all, |rows| {
        anyhow::Ok(rows.columns().iter().any(|name| name == "root_file_id"))
    })?;
    let is_root = has_trees
        && database
            .query_with(&format!("{all} {BY_ROOT}"), file, |mut rows| {
                rows.next().transpose()
            })?
            .is_some();
    Ok(if is_root {
        BY_ROOT
    } else {
        "WHERE file_id = ?"
    })
}

/// Without this, a report with no rows would pass for that of a sound file.
fn warn_of_unchecked_files(database: &Database) -> Result<()> {
    let sql = "SELECT 1 FROM _file WHERE id NOT IN (SELECT file FROM _rule_check)";
    let unchecked = database.query(sql, |rows| anyhow::Ok(rows.count() as u64))?;
    if unchecked > 0 {
        note(format_args!(
            "warning: {} not checked; run `stepdb check DB --rules --save`",
            counted(unchecked, "file")
        ));
    }
    Ok(())
}

fn list(reports: &[Report], destination: &Destination) -> Result<()> {
    let row = |report: &Report| Ok(vec![report.name().into(), report.description().into()]);
    destination.print(
        "reports",
        vec!["report".to_owned(), "description".to_owned()],
        reports.iter().map(row),
    )
}

/// Draws rows that come in depth-first order.
fn tree(rows: Rows<'_>, destination: &Destination) -> Result<()> {
    let columns = rows.columns()[1..].to_vec();
    let mut rows = rows.collect::<Result<Vec<_>, _>>()?;
    // Going backwards shows, for each level down to a row's own, whether another branch follows.
    let mut continues: Vec<bool> = Vec::new();
    for row in rows.iter_mut().rev() {
        let level = match row.remove(0) {
            Value::Integer(level) => usize::try_from(level)?,
            _ => 0,
        };
        continues.resize(level, false);
        let mut label = String::new();
        if let Some((own, above)) = continues.split_last_mut() {
            label.extend(above.iter().map(|&more| if more { "│  " } else { "   " }));
            label.push_str(if *own { "├─ " } else { "└─ " });
            *own = true;
        }
        row[0] = Value::Text(label + &text(&row[0]));
    }
    destination.print("bom", columns, rows.into_iter().map(Ok))
}
