//! SQLite's own list of the tables, indexes, views and triggers in a database.

use rusqlite::{Connection, Params};
use rustc_hash::{FxHashMap, FxHashSet};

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
pub(crate) fn temporary(sql: &str) -> String {
    // An index goes wherever its table is.
    match sql.starts_with("CREATE INDEX") || sql.starts_with("CREATE UNIQUE INDEX") {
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

/// Views whose text SQLite has parsed, so that they can go straight into `sqlite_schema`.
///
/// CREATE VIEW would parse each twice more and search the schema, on the thread that writes.
pub(super) struct ParsedViews(Vec<Object>);

impl ParsedViews {
    /// Text that does not parse would make the whole database unreadable, so it is refused here.
    pub fn new(views: Vec<Object>) -> Result<Self> {
        let scratch = Connection::open_in_memory()?;
        for view in &views {
            scratch.prepare(&view.sql)?;
        }
        Ok(Self(views))
    }

    pub fn names(&self) -> impl Iterator<Item = &String> {
        self.0.iter().map(|view| &view.name)
    }

    /// Their names must be free. Any later statement but COMMIT has SQLite read the schema again.
    pub fn create(&self, connection: &Connection) -> Result<()> {
        let sql = "INSERT INTO main.sqlite_schema VALUES ('view', ?1, ?1, 0, ?2)";
        edit(
            connection,
            sql,
            self.0.iter().map(|view| (&view.name, &view.sql)),
        )
    }
}

/// Runs a statement that changes `sqlite_schema` once for each of `rows`, and tells every connection.
pub(super) fn edit(
    connection: &Connection,
    sql: &str,
    mut rows: impl ExactSizeIterator<Item: Params>,
) -> Result<()> {
    if rows.len() == 0 {
        return Ok(());
    }
    let cookie: i64 = connection.pragma_query_value(None, "schema_version", |row| row.get(0))?;
    connection.pragma_update(None, "writable_schema", true)?;
    let written = (connection.prepare(sql))
        .and_then(|mut statement| rows.try_for_each(|row| statement.execute(row).map(drop)))
        .and_then(|()| connection.pragma_update(None, "schema_version", cookie + 1));
    connection.execute_batch("PRAGMA writable_schema = RESET")?;
    Ok(written?)
}

/// Runs `work` while SQLite cannot see some tables and views, nor what is on them.
///
/// It is for ALTER TABLE, each of which parses the whole schema several times. `work` must not create
/// or drop anything. After an error the caller must roll back.
pub(crate) fn hiding(
    connection: &Connection,
    is_hidden: impl Fn(&str) -> bool,
    work: impl FnOnce() -> rusqlite::Result<()>,
) -> rusqlite::Result<()> {
    let reset = || connection.execute_batch("PRAGMA writable_schema = RESET");
    let is_hidden = |row: &Row| is_hidden(&row.2.to_ascii_lowercase());
    let (held, shown): (Vec<_>, Vec<_>) = rows(connection)?.into_iter().partition(is_hidden);
    replace_rows(connection, shown.iter()).and(reset())?;
    work()?;
    replace_rows(connection, held.iter().chain(&rows(connection)?)).and(reset())
}

/// Fewer objects than this are quicker to create in the ordinary way.
const MANY_OBJECTS: usize = 200;

/// How many objects are created while SQLite sees nothing else.
const OBJECTS_AT_A_TIME: usize = 64;

/// The type, name, table, root page and text of an object.
type Row = (String, String, String, Option<i64>, Option<String>);

/// Creates objects in time proportional to their number. After an error the caller must roll back.
///
/// Each CREATE makes SQLite go through the whole schema, on disk and in memory, so thousands of them
/// take quadratic time. They are therefore created a few at a time, with the rows of all other objects
/// held outside `sqlite_schema` until the last one exists.
pub(super) fn create_all(connection: &Connection, objects: &[Object]) -> Result<()> {
    if objects.len() < MANY_OBJECTS {
        return Ok(create(connection, objects)?);
    }
    let held = rows(connection)?;
    // SQLite has to see the other object to refuse a name that is taken. It also has to see an index
    // that it made itself, as for a user's UNIQUE column, whenever it sees that index's table.
    let tables: FxHashSet<_> = objects.iter().filter_map(Object::table).collect();
    let has_implicit_index = held
        .iter()
        .any(|row| row.4.is_none() && tables.contains(row.2.as_str()));
    let mut names: FxHashSet<_> = held.iter().map(|row| row.1.to_ascii_lowercase()).collect();
    if has_implicit_index
        || !objects
            .iter()
            .all(|object| names.insert(object.name.clone()))
    {
        return Ok(create(connection, objects)?);
    }
    let created = create_apart(connection, objects, held);
    connection.execute_batch("PRAGMA writable_schema = RESET")?;
    Ok(created?)
}

fn create_apart(
    connection: &Connection,
    objects: &[Object],
    held: Vec<Row>,
) -> rusqlite::Result<()> {
    let tables = held.iter().filter(|row| row.0 == "table");
    let tables: FxHashMap<_, _> = tables
        .map(|row| (row.1.to_ascii_lowercase(), row))
        .collect();
    let mut created = Vec::new();
    for objects in objects.chunks(OBJECTS_AT_A_TIME) {
        let needed: FxHashSet<_> = objects.iter().filter_map(Object::table).collect();
        let needed: Vec<_> = needed
            .into_iter()
            .filter_map(|name| tables.get(name).copied())
            .collect();
        replace_rows(connection, needed.iter().copied())?;
        connection.execute_batch("PRAGMA writable_schema = RESET")?;
        create(connection, objects)?;
        created.extend(rows(connection)?.into_iter().skip(needed.len()));
    }
    replace_rows(connection, held.iter().chain(&created))
}

fn create(connection: &Connection, objects: &[Object]) -> rusqlite::Result<()> {
    objects
        .iter()
        .try_for_each(|object| connection.execute_batch(&object.sql))
}

fn rows(connection: &Connection) -> rusqlite::Result<Vec<Row>> {
    let mut statement = connection.prepare("SELECT * FROM main.sqlite_schema ORDER BY rowid")?;
    statement.query_map([], |row| row.try_into())?.collect()
}

fn replace_rows<'a>(
    connection: &Connection,
    mut rows: impl Iterator<Item = &'a Row>,
) -> rusqlite::Result<()> {
    connection.execute_batch(
        "PRAGMA writable_schema = ON; DELETE FROM main.sqlite_schema WHERE rowid NOT NULL",
    )?;
    let mut insert = connection.prepare("INSERT INTO main.sqlite_schema VALUES (?, ?, ?, ?, ?)")?;
    rows.try_for_each(|(kind, name, table, page, sql)| {
        insert.execute((kind, name, table, page, sql)).map(drop)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sql::ObjectKind;

    fn view(query: &str) -> Vec<Object> {
        let (name, sql) = ("v".to_owned(), format!("CREATE VIEW \"v\" AS {query}"));
        vec![Object {
            kind: ObjectKind::View,
            name,
            sql,
        }]
    }

    #[test]
    fn a_parsed_view_is_stored_as_sqlite_would_and_other_connections_see_it() {
        let folder = tempfile::tempdir().unwrap();
        let open = |name| Connection::open(folder.path().join(name)).unwrap();
        let [writer, reader, ordinary] = ["a", "a", "b"].map(open);
        assert!(reader.prepare("SELECT * FROM v").is_err());
        ParsedViews::new(view("SELECT 7"))
            .unwrap()
            .create(&writer)
            .unwrap();
        create(&ordinary, &view("SELECT 7")).unwrap();
        assert_eq!(rows(&writer).unwrap(), rows(&ordinary).unwrap());
        assert_eq!(
            reader.query_row("SELECT * FROM v", [], |row| row.get(0)),
            Ok(7)
        );
    }

    #[test]
    fn a_view_that_does_not_parse_is_refused() {
        assert!(ParsedViews::new(view("SELECT FROM")).is_err());
    }
}
