//! The tables, columns, views, indexes and triggers that users have added.
//!
//! Each is tried out before and after a migration. One that we cannot try out, as when it calls a
//! function that only its user's program has, must keep every table and column that it names.

use std::collections::BTreeSet;

use rusqlite::Connection;
use rusqlite::config::DbConfig;
use rustc_hash::FxHashSet;

use crate::database::Tables;
use crate::mapping::{Mapping, Relation};
use crate::migrate::tables::TableChanges;
use crate::resolve::model::EntityId;
use crate::sql::{self, join, quoted};
use crate::{Error, Result, SqliteError, Strictness};

pub(super) struct UserObjects<'a> {
    connection: &'a Connection,
    objects: Vec<(UserObject, Test)>,
}

/// A row of `sqlite_schema`.
#[derive(PartialEq)]
struct UserObject {
    kind: String,
    name: String,
    table: String,
    sql: String,
}

/// How to tell that an object has survived.
enum Test {
    /// It compiles. `lax` if that takes reading a name in double quotes as a string.
    Compiles { lax: bool },
    /// These tables and views still have these columns. An empty name stands for any column.
    Finds(BTreeSet<(String, String)>),
}

impl<'a> UserObjects<'a> {
    /// `ours` are the names of the objects that the schema's entities have.
    pub fn find(tables: &Tables<'a>, mut ours: FxHashSet<String>) -> Result<Self> {
        let (connection, own_tables) = (tables.connection, sql::format::own_tables());
        ours.extend(["_format_history", "_migration_history"].map(str::to_owned));
        let sql = "SELECT name FROM _view UNION SELECT table_name FROM _derived";
        for name in connection.prepare(sql)?.query_map([], |row| row.get(0))? {
            ours.insert(name?);
        }
        let is_ours = |it: &UserObject| {
            ours.contains(&it.name)
                || it.name.starts_with("sqlite_")
                || own_tables.contains(&it.sql)
        };
        let with_test = |it: UserObject| {
            let lax = [false, true]
                .into_iter()
                .find(|&lax| it.try_out(connection, lax).is_ok());
            (
                it,
                lax.map_or(Test::Finds(BTreeSet::new()), |lax| Test::Compiles { lax }),
            )
        };
        let objects = all(connection)?.into_iter().filter(|it| !is_ours(it));
        Ok(Self {
            connection,
            objects: objects.map(with_test).collect(),
        })
    }

    /// The words in their SQL, among which are the names of the tables and views that they need.
    pub fn words(&self) -> impl Iterator<Item = String> {
        self.objects.iter().flat_map(|(it, _)| it.words())
    }

    /// Works out how the renames will rewrite them. Gives the tables of the schema to which a user
    /// has added a column, after making sure that none of them changes.
    pub fn prepare_for(
        &mut self,
        changes: &TableChanges,
        tables: &Tables<'_>,
        strictness: Strictness,
    ) -> Result<Vec<String>> {
        self.note_needs();
        if !changes.renames.is_empty() && !self.objects.is_empty() {
            self.connection.execute_batch("SAVEPOINT trial")?;
            run_tolerantly(self.connection, &changes.renames.join(";"))?;
            for renamed in all(self.connection)? {
                if let Some((it, _)) = self.objects.iter_mut().find(|(it, _)| it.is(&renamed)) {
                    *it = renamed;
                }
            }
            self.note_needs();
            self.connection
                .execute_batch("ROLLBACK TO trial; RELEASE trial")?;
        }
        let mut extended = Vec::new();
        for table in tables.ids().map(|id| tables.mapping.table(id)) {
            if let Some(added) = columns(self.connection, table.name)?.get(table.columns.len()) {
                let mut changing = changes.altered.iter().chain(&changes.dropped);
                if strictness == Strictness::Strict || changing.any(|it| it == table.name) {
                    return Err(obstacle(
                        "column",
                        &format!("{}.{added}", table.name),
                        "its table changes",
                    ));
                }
                extended.push(table.name.to_owned());
            }
        }
        Ok(extended)
    }

    /// Adds to each [`Test::Finds`] the existing tables and columns that its object names.
    fn note_needs(&mut self) {
        for index in 0..self.objects.len() {
            let words = self.words_behind(&self.objects[index].0);
            let Test::Finds(needs) = &mut self.objects[index].1 else {
                continue;
            };
            for table in &words {
                let columns = columns(self.connection, table).unwrap_or_default();
                let named = columns
                    .iter()
                    .map(|it| words.get(it).cloned().unwrap_or_default());
                needs.extend(named.map(|column| (table.clone(), column)));
            }
        }
    }

    /// An object's words, and those of the users' views that it reads.
    fn words_behind(&self, object: &UserObject) -> BTreeSet<String> {
        sql::words_behind(&object.sql, |name| {
            let mut objects = self.objects.iter().map(|(it, _)| it);
            let view =
                objects.find(|it| it.kind == "view" && it.name.eq_ignore_ascii_case(name))?;
            Some(&view.sql)
        })
    }

    /// Refuses if one of them bears a name that the tables and views of `entities` need.
    pub fn make_way_for(&self, mapping: &Mapping, entities: &BTreeSet<EntityId>) -> Result<()> {
        let is_needed = |&it: &Relation| {
            mapping
                .entities_behind(it)
                .iter()
                .all(|it| entities.contains(it))
        };
        for (it, _) in self.objects.iter().filter(|(it, _)| it.kind != "trigger") {
            if mapping
                .relations()
                .get(&it.name.to_ascii_lowercase())
                .is_some_and(is_needed)
            {
                return Err(obstacle(
                    &it.kind,
                    &it.name,
                    "the new schema needs its name",
                ));
            }
        }
        Ok(())
    }

    /// Names the index that keeps rows from moving, if `error` is about a function that it calls.
    pub fn blame(&self, error: Error) -> Error {
        let Error::Sqlite(cause) = &error else {
            return error;
        };
        let cause = cause.message();
        let function = cause.strip_prefix("unknown function: ").unwrap_or_default();
        let calls_it = |it: &UserObject| {
            it.words()
                .any(|word| function.eq_ignore_ascii_case(&(word + "()")))
        };
        let index = self
            .objects
            .iter()
            .find(|(it, _)| it.kind == "index" && calls_it(it));
        index.map_or(error, |(it, _)| obstacle(&it.kind, &it.name, &cause))
    }

    /// Creates again those that went with a dropped table or missed a rename, and tests them all.
    pub fn restore(&self) -> Result<()> {
        let (connection, existing) = (self.connection, all(self.connection)?);
        let failure =
            |it: &UserObject, cause| obstacle(&it.kind, &it.name, &SqliteError(cause).message());
        for (it, test) in self
            .objects
            .iter()
            .filter(|(it, _)| it.kind != "table" && !existing.contains(it))
        {
            let sql = format!(
                "DROP {} IF EXISTS {}; {}",
                it.kind,
                quoted(&it.name),
                it.sql
            );
            let lax = !matches!(test, Test::Compiles { lax: false });
            with_quoting(connection, lax, || connection.execute_batch(&sql))
                .map_err(|cause| failure(it, cause))?;
        }
        for (it, test) in &self.objects {
            match test {
                Test::Compiles { lax } => it
                    .try_out(connection, *lax)
                    .map_err(|cause| failure(it, cause))?,
                Test::Finds(needs) => self.find_all(it, needs)?,
            }
        }
        Ok(())
    }

    fn find_all(&self, object: &UserObject, needs: &BTreeSet<(String, String)>) -> Result<()> {
        // A name that a rename has replaced in the object is needed no more.
        let words = self.words_behind(object);
        for (table, column) in needs.iter().filter(|(table, _)| words.contains(table)) {
            let now = columns(self.connection, table).unwrap_or_default();
            if now.is_empty() || (words.contains(column) && !now.contains(column)) {
                let name = format!("{table}.{column}");
                let cause = format!("it names {}, which goes", name.trim_end_matches('.'));
                return Err(obstacle(&object.kind, &object.name, &cause));
            }
        }
        Ok(())
    }
}

impl UserObject {
    fn is(&self, other: &Self) -> bool {
        (&self.kind, &self.name) == (&other.kind, &other.name)
    }

    fn words(&self) -> impl Iterator<Item = String> {
        sql::words(&self.sql)
    }

    /// SQLite resolves the names in a view or trigger only when it is used.
    fn try_out(&self, connection: &Connection, lax: bool) -> rusqlite::Result<()> {
        let (table, mut words) = (quoted(&self.table), self.words());
        let event = words.find(|it| matches!(it.as_str(), "insert" | "update" | "delete"));
        let select = |table: &String| format!("SELECT * FROM {}", quoted(table));
        let statements = match (self.kind.as_str(), event.as_deref()) {
            ("view", _) => vec![select(&self.table)],
            ("table", _) => {
                let sql = r#"SELECT "table" FROM pragma_foreign_key_list(?)"#;
                names(connection, sql, &self.table)?
                    .iter()
                    .map(select)
                    .collect()
            }
            ("trigger", Some("insert")) => vec![format!("INSERT INTO {table} DEFAULT VALUES")],
            ("trigger", Some("update")) => {
                // SQLite accepts UPDATE OF a missing column, and never fires the trigger.
                let watched = words.take_while(|word| word != "on").skip(1);
                let columns = names(
                    connection,
                    "SELECT name FROM pragma_table_info(?)",
                    &self.table,
                )?;
                let changes = columns
                    .into_iter()
                    .chain(watched)
                    .map(|it| quoted(&it) + " = NULL");
                vec![format!("UPDATE {table} SET {}", join(changes, ", "))]
            }
            ("trigger", _) => vec![format!("DELETE FROM {table}")],
            _ => Vec::new(),
        };
        let compile = |sql: &String| connection.prepare(sql).map(drop);
        with_quoting(connection, lax, || statements.iter().try_for_each(compile))
    }
}

fn obstacle(kind: &str, name: &str, cause: &str) -> Error {
    let [kind, name, cause] = [kind, name, cause].map(str::to_owned);
    Error::UserObject { kind, name, cause }
}

/// Runs renames so that SQLite passes over a view that it cannot compile, where it would stop.
pub(super) fn run_tolerantly(connection: &Connection, renames: &str) -> rusqlite::Result<()> {
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_WRITABLE_SCHEMA, true)?;
    let outcome = with_quoting(connection, true, || connection.execute_batch(renames));
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_WRITABLE_SCHEMA, false)?;
    outcome
}

/// If `lax`, SQLite reads a quoted name as a string once its column is gone, which hides the damage.
fn with_quoting(
    connection: &Connection,
    lax: bool,
    work: impl FnOnce() -> rusqlite::Result<()>,
) -> rusqlite::Result<()> {
    let usual = connection.db_config(DbConfig::SQLITE_DBCONFIG_DQS_DML)?;
    let set = |lax| {
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_DQS_DML, lax)?;
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_DQS_DDL, lax)
    };
    set(lax)?;
    let outcome = work();
    set(usual)?;
    outcome
}

fn all(connection: &Connection) -> rusqlite::Result<Vec<UserObject>> {
    let sql = "SELECT type, name, tbl_name, sql FROM main.sqlite_schema WHERE sql IS NOT NULL";
    let object = |(kind, name, table, sql)| UserObject {
        kind,
        name,
        table,
        sql,
    };
    connection
        .prepare(sql)?
        .query_map([], |row| row.try_into().map(object))?
        .collect()
}

/// The columns of a table or view, in lower case. There are none if it does not exist.
fn columns(connection: &Connection, table: &str) -> rusqlite::Result<Vec<String>> {
    names(
        connection,
        "SELECT lower(name) FROM pragma_table_xinfo(?)",
        table,
    )
}

fn names(connection: &Connection, sql: &str, table: &str) -> rusqlite::Result<Vec<String>> {
    connection
        .prepare_cached(sql)?
        .query_map([table], |row| row.get(0))?
        .collect()
}
