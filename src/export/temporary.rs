//! A script that lets another SQLite client see a database as [`Database::query`] does.

use rusqlite::Connection;

use crate::database::sqlite_schema;
use crate::mapping::Relation;
use crate::sql::{join, quoted, quoted_list};
use crate::{Database, Result};

/// The Python package splits the script here, and takes each line after it for one view.
const EMPTY_VIEWS: &str = "-- What has no table yet\n";

impl Database {
    /// SQL that gives another program's connection the answers of [`Database::query`].
    ///
    /// It creates only temporary objects: this release's reports, if an earlier one wrote the file,
    /// and an empty view for each entity that has no table. They do not follow a later import.
    pub fn temporary_ddl(&self) -> Result<String> {
        let session = self.read()?;
        let tables = session.tables()?;
        let relations = tables.mapping.relations().iter();
        let mut absent: Vec<_> = relations
            .filter(|(name, _)| !tables.has_object(name))
            .collect();
        absent.sort_unstable_by_key(|&(name, _)| name);
        let empty_view = |(name, &relation): (&String, &Relation)| {
            let columns = tables.mapping.columns_of(relation);
            let nulls = join(columns.iter().map(|_| "NULL"), ", ");
            format!(
                "CREATE TEMP VIEW {} ({}) AS SELECT {nulls} WHERE 0;\n",
                quoted(name),
                quoted_list(columns)
            )
        };
        let empty_views: String = absent.into_iter().map(empty_view).collect();
        Ok(dump_temporary(&session.connection)? + EMPTY_VIEWS + &empty_views)
    }
}

/// The statements that recreate a connection's temporary objects, with their rows.
fn dump_temporary(connection: &Connection) -> Result<String> {
    let mut script = String::new();
    let sql = "SELECT type, name, sql FROM temp.sqlite_schema WHERE sql NOT NULL ORDER BY rowid";
    for object in connection
        .prepare(sql)?
        .query_map([], |row| row.try_into())?
    {
        let (kind, name, sql): (String, String, String) = object?;
        // SQLite drops the word TEMP when it stores a statement. A user's view may end in a comment,
        // so the semicolon gets a line of its own.
        script.extend([&sqlite_schema::temporary(&sql), "\n;\n"]);
        if kind == "table" {
            script += &inserts(connection, &name)?;
        }
    }
    Ok(script)
}

fn inserts(connection: &Connection, table: &str) -> Result<String> {
    let table = format!("temp.{}", quoted(table));
    let all = connection.prepare(&format!("SELECT * FROM {table}"))?;
    let literals = all
        .column_names()
        .map(|column| format!("quote({})", quoted(column)));
    let mut rows = connection.prepare(&format!(
        "SELECT {} FROM {table}",
        join(literals, " || ', ' || ")
    ))?;
    let insert = |values: String| format!("INSERT INTO {table} VALUES ({values});\n");
    Ok(rows
        .query_map([], |row| row.get(0).map(insert))?
        .collect::<Result<_, _>>()?)
}
