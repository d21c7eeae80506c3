//! `stepdb report`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use stepdb::{Database, Report, Rows, Value};

use crate::options::DATABASE;
use crate::output::{Format, text};

#[derive(Args)]
pub struct Arguments {
    #[arg(value_name = "DB", help = DATABASE)]
    database: PathBuf,
    /// The report to print, such as bom. Without it, the reports are listed
    name: Option<String>,
    /// How to print the rows
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

/// The level, then the columns that the tree shows.
const TREE: &str = "SELECT level, coalesce(product_id, '?') AS product_id, name, revision, quantity, \
                    total_quantity AS total, unit, iif(level = 0, root_file, file) AS file, note FROM report_bom";

pub fn run(args: Arguments) -> Result<()> {
    let database = Database::open(&args.database)?;
    let Some(name) = &args.name else {
        return list(&database.reports()?, args.format);
    };
    let report = database.report(name)?;
    if report.name() == "bom" && args.format == Format::Table {
        return database.query(TREE, tree);
    }
    database.query(&format!("SELECT * FROM {}", report.view()), |rows| {
        args.format.print_rows(rows)
    })
}

fn list(reports: &[Report], format: Format) -> Result<()> {
    let row = |report: &Report| {
        Ok([report.name(), report.description()]
            .map(|it| Value::Text(it.to_owned()))
            .to_vec())
    };
    format.print(
        vec!["report".to_owned(), "description".to_owned()],
        reports.iter().map(row),
    )
}

/// Draws rows that come in depth-first order.
fn tree(rows: Rows<'_>) -> Result<()> {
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
    Format::Table.print(columns, rows.into_iter().map(Ok))
}
