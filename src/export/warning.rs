//! What an export could not carry over as it is.

use std::fmt;

use crate::printable;

/// Something that an export had to change or leave out, because its format cannot hold it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message describes its variant and fields")]
pub enum ExportWarning {
    #[non_exhaustive]
    ReportLeftOut { report: String, cause: String },

    #[non_exhaustive]
    WrongTypes { table: String, values: u64 },
    #[non_exhaustive]
    TextChanged { table: String, values: u64 },
    #[non_exhaustive]
    BrokenKeys { columns: Vec<String> },
    #[non_exhaustive]
    EmptyTablesPostponed { tables: u64 },
    #[non_exhaustive]
    TooManyLocks { setting: u64 },

    #[non_exhaustive]
    TooManyColumns { table: String, sheets: u64 },
    #[non_exhaustive]
    TooManyRows { table: String, sheets: u64 },
    #[non_exhaustive]
    TextCut {
        sheet: String,
        first_cell: String,
        cells: u64,
    },
    #[non_exhaustive]
    SheetRenamed { table: String, sheet: String },
    #[non_exhaustive]
    OutlineTooDeep { table: String },
}

impl fmt::Display for ExportWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let message = match self {
            Self::ReportLeftOut { report, cause } => format!("{report} is left out: {cause}"),
            Self::WrongTypes { table, values } => format!(
                "{} of the wrong type became NULL in {table}; see `stepdb check`",
                counted(*values, "value")
            ),
            Self::TextChanged { table, values } => format!(
                "PostgreSQL cannot hold NUL or invalid UTF-8, which became U+FFFD in {} of {table}",
                counted(*values, "value")
            ),
            Self::BrokenKeys { columns } => format!(
                "references to missing or wrong instances make the keys on these columns NOT VALID: {}",
                columns.join(", ")
            ),
            Self::EmptyTablesPostponed { tables } => format!(
                "the script creates {} after its transaction, which could not lock them all",
                counted(*tables, "empty table")
            ),
            Self::TooManyLocks { setting } => format!(
                "the server may need max_locks_per_transaction = {setting} to load so many tables at once"
            ),
            Self::TooManyColumns { table, sheets } => format!(
                "{table} has more columns than a sheet holds, and runs over {sheets} sheets"
            ),
            Self::TooManyRows { table, sheets } => {
                format!("{table} has more rows than a sheet holds, and runs over {sheets} sheets")
            }
            Self::TextCut {
                sheet,
                first_cell,
                cells,
            } => format!(
                "text longer than a cell holds is cut in {} of the sheet {sheet}, first in {first_cell}",
                counted(*cells, "cell")
            ),
            Self::SheetRenamed { table, sheet } => {
                format!("Excel does not take the name {table}, so its sheet is called {sheet}")
            }
            Self::OutlineTooDeep { table } => {
                format!("{table} is deeper than the 7 levels of an outline; see its column `level`")
            }
        };
        f.write_str(&printable(&message))
    }
}

fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
