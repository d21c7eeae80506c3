//! The views and tables that an export reads, with the type of each column.

use rusqlite::Connection;

use super::ExportWarning;
use crate::database::{derived_tables, reports};
use crate::sql::native::NativeType;
use crate::sql::{quoted, quoted_list};
use crate::{Error, Result, family};

pub(super) struct Layout {
    pub name: String,
    /// The table or view to read its rows from.
    pub source: String,
    pub columns: Vec<(String, NativeType)>,
}

impl Layout {
    pub fn new(name: &str, columns: impl IntoIterator<Item = (String, NativeType)>) -> Self {
        Self {
            name: name.to_owned(),
            source: name.to_owned(),
            columns: columns.into_iter().collect(),
        }
    }

    /// `type_of` gets the name of each column, and the type that SQLite declares for it.
    fn of(
        connection: &Connection,
        name: &str,
        type_of: impl Fn(&str, &str) -> NativeType,
    ) -> Result<Self> {
        let mut statement =
            connection.prepare_cached("SELECT name, type FROM pragma_table_info(?)")?;
        let column = |row: &rusqlite::Row<'_>| {
            let (name, declared): (String, String) = row.try_into()?;
            let ty = type_of(&name, &declared);
            Ok((name, ty))
        };
        let columns: Vec<_> = statement
            .query_map([name], column)?
            .collect::<Result<_, _>>()?;
        Ok(Self::new(name, columns))
    }

    pub fn column_names(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|(name, _)| name.as_str())
    }

    /// Copies the rows into a temporary table, which lasts until the end of the transaction.
    fn read_ahead(&mut self, connection: &Connection) -> Result<()> {
        let name = format!("_copy.{}", self.name);
        let (copy, columns) = (quoted(&name), quoted_list(self.column_names()));
        // Columns with no type keep each value as it is.
        connection.execute_batch(&format!(
            "CREATE TEMP TABLE {copy} ({columns}); INSERT INTO {copy} SELECT * FROM {}",
            quoted(&self.source)
        ))?;
        self.source = name;
        Ok(())
    }
}

/// The reports that the database has. One that is too large to work out is left out with a warning.
///
/// That shows only partway through its rows, so they are worked out before anything is written.
pub(super) fn reports(
    connection: &Connection,
    warnings: &mut Vec<ExportWarning>,
) -> Result<Vec<Layout>> {
    let mut layouts = Vec::new();
    for report in reports::present(connection)? {
        let view = report.view();
        let mut layout = Layout::of(connection, view, |name, _| {
            NativeType::of_report_column(name)
        })?;
        // The other reports merely list stepdb's own tables.
        let is_computed = family::reports().any(|report| report.view.name == view);
        match is_computed.then(|| layout.read_ahead(connection)) {
            None | Some(Ok(())) => layouts.push(layout),
            Some(Err(Error::TooLarge { message })) => warnings.push(ExportWarning::ReportLeftOut {
                report: view.to_owned(),
                cause: message,
            }),
            Some(Err(error)) => return Err(error),
        }
    }
    Ok(layouts)
}

/// The tables of the attributes that `derive` has stored.
pub(super) fn derived(connection: &Connection) -> Result<Vec<Layout>> {
    let of_table = |name: &String| {
        Layout::of(connection, name, |_, declared| {
            NativeType::of_declared(declared)
        })
    };
    derived_tables(connection)?.iter().map(of_table).collect()
}
