//! SQLite's own list of the tables, indexes, views and triggers in a database.

use rusqlite::Connection;
use rustc_hash::FxHashMap;

use crate::Result;
use crate::sql::Object;

/// A row of `sqlite_schema`. Names are in lower case, since SQLite ignores their case.
#[derive(Debug, Clone)]
pub(super) struct Entry {
    pub kind: String,
    pub name: String,
    /// The table or view that an index or trigger is on.
    pub table: String,
    pub sql: String,
}

/// The statement that makes a temporary copy of an object, which hides any other of its name.
pub(super) fn temporary(sql: &str) -> String {
    // An index goes wherever its table is.
    match sql.starts_with("CREATE INDEX") {
        true => sql.to_owned(),
        false => sql.replacen("CREATE", "CREATE TEMP", 1),
    }
}

/// Every object in the file that has a CREATE statement, in the order of their creation.
pub(super) fn objects(connection: &Connection) -> Result<Vec<Entry>> {
    let sql = "SELECT type, lower(name), lower(tbl_name), sql FROM main.sqlite_schema WHERE sql NOT NULL ORDER BY rowid";
    let mut statement = connection.prepare(sql)?;
    let entries = statement.query_map([], |row| {
        let (kind, name, table, sql) = row.try_into()?;
        Ok(Entry {
            kind,
            name,
            table,
            sql,
        })
    })?;
    Ok(entries.collect::<Result<_, _>>()?)
}

/// The tables, views and indexes, which share one set of names.
pub(super) fn by_name(connection: &Connection) -> Result<FxHashMap<String, Entry>> {
    let named = objects(connection)?
        .into_iter()
        .filter(|entry| entry.kind != "trigger");
    Ok(named.map(|entry| (entry.name.clone(), entry)).collect())
}

/// Fewer objects than this are quicker to create in the ordinary way.
const MANY_OBJECTS: usize = 200;

/// How many rows `sqlite_schema` may gather before they are taken out again.
const OBJECTS_AT_A_TIME: usize = 32;

/// Creates objects in time proportional to their number. After an error the caller must roll back.
///
/// After each CREATE, SQLite reads all of `sqlite_schema` to find the new row, which makes thousands
/// of them quadratic. It works from its copy of the schema in memory, so the rows can be held outside
/// the table until the last object exists.
pub(super) fn create_all(connection: &Connection, objects: &[Object]) -> Result<()> {
    let create = |objects: &[Object]| {
        objects
            .iter()
            .try_for_each(|object| connection.execute_batch(&object.sql))
    };
    if objects.len() < MANY_OBJECTS {
        return Ok(create(objects)?);
    }
    let work = || {
        let mut rows = Vec::new();
        for objects in objects.chunks(OBJECTS_AT_A_TIME) {
            take_rows(connection, &mut rows)?;
            create(objects)?;
        }
        take_rows(connection, &mut rows)?;
        let mut insert =
            connection.prepare("INSERT INTO main.sqlite_schema VALUES (?, ?, ?, ?, ?)")?;
        rows.into_iter()
            .try_for_each(|row| insert.execute(row).map(drop))
    };
    connection.pragma_update(None, "writable_schema", true)?;
    let created = work();
    connection.pragma_update(None, "writable_schema", false)?;
    Ok(created?)
}

type Row = (String, String, String, Option<i64>, Option<String>);

fn take_rows(connection: &Connection, rows: &mut Vec<Row>) -> rusqlite::Result<()> {
    let mut statement = connection.prepare("SELECT * FROM main.sqlite_schema ORDER BY rowid")?;
    for row in statement.query_map([], |row| row.try_into())? {
        rows.push(row?);
    }
    connection.execute_batch("DELETE FROM main.sqlite_schema WHERE rowid NOT NULL")
}
