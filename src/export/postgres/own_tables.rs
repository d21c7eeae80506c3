//! stepdb's own tables in PostgreSQL. SQLite says what columns and keys they have.

use rusqlite::Connection;

use crate::Result;
use crate::sql::native::NativeType;
use crate::sql::postgres::{Column, Table};

/// Those that describe the data or its schema. The others concern only the SQLite file.
const NAMES: [&str; 12] = [
    "_file",
    "_type",
    "_instance",
    "_problem",
    "_aside",
    "_fragment",
    "_section",
    "_entity",
    "_supertype",
    "_attribute",
    "_select_member",
    "_enumeration_item",
];

pub(super) fn read(connection: &Connection) -> Result<Vec<Table>> {
    let mut columns = connection.prepare(
        r#"SELECT info.name, info.type, parent."table"
           FROM pragma_table_info(?1) AS info
           LEFT JOIN pragma_foreign_key_list(?1) AS parent ON parent."from" = info.name
           ORDER BY info.cid"#,
    )?;
    let mut key =
        connection.prepare("SELECT name FROM pragma_table_info(?) WHERE pk ORDER BY pk")?;
    let column = |row: &rusqlite::Row<'_>| {
        let (name, declared, parent): (String, String, Option<String>) = row.try_into()?;
        let ty = NativeType::of_declared(&declared);
        Ok(Column {
            name,
            ty,
            parents: Vec::from_iter(parent),
        })
    };
    let table = |name: &str| {
        Ok(Table {
            name: name.to_owned(),
            columns: columns
                .query_map([name], column)?
                .collect::<Result<_, _>>()?,
            key: key
                .query_map([name], |row| row.get(0))?
                .collect::<Result<_, _>>()?,
        })
    };
    NAMES.into_iter().map(table).collect()
}
