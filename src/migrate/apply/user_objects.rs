//! The tables, columns, views, indexes and triggers that users have added.

use std::collections::BTreeSet;

use rusqlite::Connection;
use rusqlite::config::DbConfig;
use rustc_hash::FxHashSet;

use crate::database::Tables;
use crate::mapping::{Mapping, Relation};
use crate::resolve::model::EntityId;
use crate::sql::{join, quoted};
use crate::{Error, Result, SqliteError};

pub(super) struct UserObjects {
    objects: Vec<UserObject>,
}

struct UserObject {
    kind: String,
    name: String,
    table: String,
    sql: String,
    /// Whether it works before the migration, when quoted names are never taken for strings and
    /// when they may be. One that is broken already is no obstacle.
    worked: [bool; 2],
}

impl UserObjects {
    /// The report views must be gone by now.
    pub fn find(tables: &Tables<'_>) -> Result<Self> {
        let ours = tables.expected_names();
        let own_tables = crate::database::own_tables();
        let is_ours = |object: &UserObject| {
            ours.contains(&object.name)
                || own_tables.contains(&object.sql)
                || object.name.starts_with("sqlite_")
        };
        let mut objects = all(tables.connection)?;
        objects.retain(|object| !is_ours(object));
        for object in &mut objects {
            object.worked = [false, true].map(|lax| object.try_out(tables.connection, lax).is_ok());
        }
        Ok(Self { objects })
    }

    /// The words in their SQL, among which are the names of the tables and views that they need.
    pub fn words(&self) -> FxHashSet<String> {
        let words = self.objects.iter().flat_map(|object| {
            object
                .sql
                .split(|it: char| !it.is_alphanumeric() && it != '_')
        });
        words.map(str::to_ascii_lowercase).collect()
    }

    /// Refuses if one of them bears a name that the tables and views of `entities` need.
    pub fn make_way_for(&self, mapping: &Mapping, entities: &BTreeSet<EntityId>) -> Result<()> {
        let is_needed = |relation: &Relation| {
            mapping
                .entities_behind(*relation)
                .iter()
                .all(|entity| entities.contains(entity))
        };
        let mut named = self
            .objects
            .iter()
            .filter(|object| object.kind != "trigger");
        match named.find(|object| {
            mapping
                .relations()
                .get(&object.name.to_ascii_lowercase())
                .is_some_and(is_needed)
        }) {
            Some(object) => Err(Error::UserObject {
                kind: object.kind.clone(),
                name: object.name.clone(),
                cause: "the new schema needs its name".to_owned(),
            }),
            None => Ok(()),
        }
    }

    /// Takes note of how `renames` will rewrite them.
    pub fn follow(&mut self, connection: &Connection, renames: &[String]) -> Result<()> {
        if renames.is_empty() || self.objects.is_empty() {
            return Ok(());
        }
        connection.execute_batch(&format!("SAVEPOINT trial; {}", renames.join(";")))?;
        for renamed in all(connection)? {
            if let Some(object) = self
                .objects
                .iter_mut()
                .find(|it| (&it.kind, &it.name) == (&renamed.kind, &renamed.name))
            {
                (object.table, object.sql) = (renamed.table, renamed.sql);
            }
        }
        Ok(connection.execute_batch("ROLLBACK TO trial; RELEASE trial")?)
    }

    /// Creates again those that went with a dropped table or view, and tries them all out.
    pub fn restore(&self, connection: &Connection) -> Result<()> {
        let standing: FxHashSet<_> = all(connection)?
            .into_iter()
            .map(|object| (object.kind, object.name))
            .collect();
        for object in self
            .objects
            .iter()
            .filter(|it| !standing.contains(&(it.kind.clone(), it.name.clone())))
        {
            with_quoting(connection, !object.worked[0], || {
                connection.execute_batch(&object.sql)
            })
            .map_err(|cause| object.obstacle(cause))?;
        }
        for object in &self.objects {
            if let Some(first) = object.worked.iter().position(|&worked| worked) {
                object
                    .try_out(connection, first > 0)
                    .map_err(|cause| object.obstacle(cause))?;
            }
        }
        Ok(())
    }
}

impl UserObject {
    /// SQLite resolves the names in a view or trigger only when it is used.
    fn try_out(&self, connection: &Connection, lax: bool) -> rusqlite::Result<()> {
        let table = quoted(&self.table);
        let names = |sql: &str| -> rusqlite::Result<Vec<String>> {
            connection
                .prepare(sql)?
                .query_map([&self.table], |row| row.get(0))?
                .collect()
        };
        let statements = match self.kind.as_str() {
            "view" => vec![format!("SELECT * FROM {table}")],
            "table" => names(r#"SELECT "table" FROM pragma_foreign_key_list(?)"#)?
                .iter()
                .map(|parent| format!("SELECT * FROM {}", quoted(parent)))
                .collect(),
            "trigger" => {
                let words = self
                    .sql
                    .split(|it: char| it.is_whitespace() || it == ',')
                    .filter(|word| !word.is_empty());
                let mut words = words.map(str::to_ascii_uppercase);
                match words
                    .find(|word| matches!(word.as_str(), "INSERT" | "UPDATE" | "DELETE"))
                    .as_deref()
                {
                    Some("INSERT") => vec![format!("INSERT INTO {table} DEFAULT VALUES")],
                    Some("UPDATE") => {
                        // SQLite accepts UPDATE OF a missing column, and never fires the trigger.
                        let watched = words.take_while(|word| word != "ON").skip(1);
                        let columns = names("SELECT name FROM pragma_table_info(?)")?;
                        let columns = columns.iter().map(|name| quoted(name)).chain(watched);
                        vec![format!(
                            "UPDATE {table} SET {}",
                            join(columns.map(|column| column + " = NULL"), ", ")
                        )]
                    }
                    _ => vec![format!("DELETE FROM {table}")],
                }
            }
            _ => Vec::new(),
        };
        with_quoting(connection, lax, || {
            statements
                .iter()
                .try_for_each(|sql| connection.prepare(sql).map(drop))
        })
    }

    fn obstacle(&self, cause: rusqlite::Error) -> Error {
        Error::UserObject {
            kind: self.kind.clone(),
            name: self.name.clone(),
            cause: SqliteError(cause).message(),
        }
    }
}

/// By default SQLite reads a quoted name as a string once its column is gone, which hides the damage.
fn with_quoting(
    connection: &Connection,
    lax: bool,
    work: impl FnOnce() -> rusqlite::Result<()>,
) -> rusqlite::Result<()> {
    let set = |lax| {
        [
            DbConfig::SQLITE_DBCONFIG_DQS_DML,
            DbConfig::SQLITE_DBCONFIG_DQS_DDL,
        ]
        .into_iter()
        .try_for_each(|it| connection.set_db_config(it, lax).map(drop))
    };
    set(lax)?;
    let outcome = work();
    set(true).and(outcome)
}

fn all(connection: &Connection) -> Result<Vec<UserObject>> {
    let mut statement = connection.prepare(
        "SELECT type, name, tbl_name, sql FROM main.sqlite_schema WHERE sql IS NOT NULL",
    )?;
    let objects = statement.query_map([], |row| {
        let (kind, name, table, sql) = row.try_into()?;
        Ok(UserObject {
            kind,
            name,
            table,
            sql,
            worked: [true; 2],
        })
    })?;
    Ok(objects.collect::<Result<_, _>>()?)
}

/// The tables of the schema to which a user has added a column, each with its name.
pub(super) fn added_columns(tables: &Tables<'_>) -> Result<Vec<(String, String)>> {
    let mut statement = tables
        .connection
        .prepare("SELECT name FROM pragma_table_xinfo(?) LIMIT 1 OFFSET ?")?;
    let mut found = Vec::new();
    for table in tables.ids().map(|id| tables.mapping.table(id)) {
        let mut extra =
            statement.query_map((table.name, table.columns.len() as i64), |row| row.get(0))?;
        found.extend(
            extra
                .next()
                .transpose()?
                .map(|column| (table.name.to_owned(), column)),
        );
    }
    Ok(found)
}
