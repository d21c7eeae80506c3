//! Makes sure that a database's tables are those that its schema maps to.
//!
//! The mapping is derived again each time a database is opened. If a table or column had been
//! renamed since, reading by that mapping would give wrong values without any error.

use rusqlite::Connection;
use rusqlite::types::ValueRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::sqlite_schema::{self, Entry};
use crate::mapping::{Mapping, Table};
use crate::resolve::model::EntityId;
use crate::sql::catalog::{self, CatalogTable, Field};
use crate::sql::ddl::Ddl;
use crate::sql::{join, quoted, quoted_list};
use crate::{Error, Result};

/// `exists` tells which entities have tables.
pub(super) fn verify(
    connection: &Connection,
    ddl: &Ddl<'_>,
    exists: &dyn Fn(EntityId) -> bool,
) -> Result<()> {
    let mapping = ddl.mapping;
    for table in catalog::of_names(mapping) {
        compare_catalogue(connection, &table)?;
    }
    let held = sqlite_schema::by_name(connection)?;
    for entity in mapping.entity_ids() {
        let map = &mapping[entity];
        if !exists(entity) {
            // Renaming a table or dropping it leaves its view behind.
            let start = format!("CREATE VIEW {} AS\nSELECT\n", quoted(&map.view));
            if held
                .get(&map.view)
                .is_some_and(|view| view.sql.starts_with(&start))
            {
                return Err(missing_table(&map.table));
            }
            continue;
        }
        if let Some(&supertype) = mapping.model[entity]
            .supertypes
            .iter()
            .find(|&&it| !exists(it))
        {
            return Err(missing_table(&mapping[supertype].table));
        }
        for table in mapping.tables(entity) {
            compare_columns(connection, ddl, &table, held.get(table.name))?;
        }
    }
    find_instances_without_tables(connection, mapping, exists)
}

fn compare_catalogue(connection: &Connection, table: &CatalogTable<'_>) -> Result<()> {
    let derived: FxHashMap<_, _> = table.rows.iter().map(Vec::as_slice).zip(0..).collect();
    let mut is_stored = vec![false; table.rows.len()];
    let (name, columns) = (table.name, quoted_list(table.columns));
    let mut statement = connection.prepare(&format!("SELECT {columns} FROM {}", quoted(name)))?;
    let mut rows = statement.query([])?;
    while let Some(row) = rows.next()? {
        let mut fields = Vec::with_capacity(table.columns.len());
        for index in 0..table.columns.len() {
            fields.push(match row.get_ref(index)? {
                ValueRef::Integer(integer) => Field::Integer(integer),
                ValueRef::Text(text) => Field::Text(String::from_utf8_lossy(text)),
                _ => Field::Null,
            });
        }
        let position: Option<&usize> = derived.get(fields.as_slice());
        if position.is_none_or(|&it| std::mem::replace(&mut is_stored[it], true)) {
            let row = join(fields, ", ");
            let cause =
                format!("{name} has the row ({row}), which the stored schema does not give");
            return Err(Error::Altered { cause });
        }
    }
    let Some(lacking) = is_stored.iter().position(|it| !it) else {
        return Ok(());
    };
    let row = join(&table.rows[lacking], ", ");
    let cause = format!("{name} lacks the row ({row}), which the stored schema gives");
    Err(Error::Altered { cause })
}

/// Users may add columns of their own, so only a missing one is an error.
fn compare_columns(
    connection: &Connection,
    ddl: &Ddl<'_>,
    table: &Table<'_>,
    held: Option<&Entry>,
) -> Result<()> {
    let held = held
        .filter(|entry| entry.kind == "table")
        .ok_or_else(|| missing_table(table.name))?;
    if held.sql == ddl.table(table).sql {
        return Ok(());
    }
    let mut statement =
        connection.prepare_cached("SELECT lower(name) FROM pragma_table_info(?, 'main')")?;
    let columns: Vec<String> = statement
        .query_map([table.name], |row| row.get(0))?
        .collect::<Result<_, _>>()?;
    match table
        .columns
        .iter()
        .find(|column| !columns.contains(&column.name))
    {
        Some(column) => Err(Error::Altered {
            cause: format!("the table {} has no column {}", table.name, column.name),
        }),
        None => Ok(()),
    }
}

/// A type may outlive its instances, and then it needs no table.
fn find_instances_without_tables(
    connection: &Connection,
    mapping: &Mapping,
    exists: &dyn Fn(EntityId) -> bool,
) -> Result<()> {
    let absent: FxHashSet<_> = mapping
        .entity_ids()
        .filter(|&entity| !exists(entity))
        .map(|entity| mapping[entity].table.as_str())
        .collect();
    let mut lacking = FxHashMap::default();
    let mut statement = connection.prepare("SELECT id, entity FROM _type")?;
    for row in statement.query_map([], |row| <(i64, String)>::try_from(row))? {
        let (id, entities) = row?;
        lacking.extend(
            entities
                .split('+')
                .find_map(|entity| Some((id, *absent.get(entity)?))),
        );
    }
    if lacking.is_empty() {
        return Ok(());
    }
    let sql = format!(
        "SELECT type FROM _instance WHERE type IN ({}) LIMIT 1",
        join(lacking.keys(), ", ")
    );
    let mut statement = connection.prepare(&sql)?;
    match statement
        .query_map([], |row| row.get::<_, i64>(0))?
        .next()
        .transpose()?
    {
        Some(id) => Err(missing_table(lacking[&id])),
        None => Ok(()),
    }
}

fn missing_table(name: &str) -> Error {
    Error::Altered {
        cause: format!("the table {name} is missing"),
    }
}
