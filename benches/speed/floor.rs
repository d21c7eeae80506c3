//! The floor: SQLite alone, inserting a database's rows from memory and building its indexes.
//!
//! It has every advantage. Nothing is read or parsed, rows come a table at a time and in the
//! order of their keys, and there is no journal.

use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use rusqlite::types::Value;
use rusqlite::{Connection, params_from_iter};

const ROWS_PER_STATEMENT: usize = 200;

pub struct Floor {
    page_size: i64,
    tables: Vec<Table>,
    indexes: Vec<String>,
}

struct Table {
    name: String,
    sql: String,
    width: usize,
    cells: Vec<Value>,
}

impl Floor {
    pub fn of(database: &Path) -> Result<Self> {
        let connection = Connection::open(database)?;
        let mut objects = connection
            .prepare("SELECT name, sql FROM sqlite_schema WHERE type = ? AND sql IS NOT NULL")?;
        let mut of_type = |kind: &str| -> rusqlite::Result<Vec<(String, String)>> {
            objects.query_map([kind], |row| row.try_into())?.collect()
        };
        let mut tables = Vec::new();
        for (name, sql) in of_type("table")? {
            let mut select = connection.prepare(&format!("SELECT * FROM \"{name}\""))?;
            let (width, mut cells) = (select.column_count(), Vec::new());
            let mut rows = select.query([])?;
            while let Some(row) = rows.next()? {
                (0..width).try_for_each(|index| row.get(index).map(|cell| cells.push(cell)))?;
            }
            tables.push(Table {
                name,
                sql,
                width,
                cells,
            });
        }
        let indexes = of_type("index")?.into_iter().map(|(_, sql)| sql).collect();
        Ok(Self {
            page_size: connection.pragma_query_value(None, "page_size", |row| row.get(0))?,
            tables,
            indexes,
        })
    }

    pub fn seconds(&self, path: &Path) -> Result<f64> {
        let started = Instant::now();
        let connection = Connection::open(path)?;
        connection.pragma_update(None, "page_size", self.page_size)?;
        connection.execute_batch("PRAGMA foreign_keys = OFF; PRAGMA journal_mode = OFF; PRAGMA cache_size = -65536; PRAGMA threads = 2; BEGIN")?;
        for table in &self.tables {
            connection.execute_batch(&table.sql)?;
            let row = format!("({})", vec!["?"; table.width].join(","));
            let insert = |rows: usize| {
                connection.prepare(&format!(
                    "INSERT INTO \"{}\" VALUES {}",
                    table.name,
                    vec![&*row; rows].join(",")
                ))
            };
            let mut rest = &table.cells[..];
            for rows in [ROWS_PER_STATEMENT, 1] {
                let mut batches = rest.chunks_exact(rows * table.width);
                rest = batches.remainder();
                if batches.len() > 0 {
                    let mut statement = insert(rows)?;
                    batches.try_for_each(|batch| {
                        statement.execute(params_from_iter(batch)).map(drop)
                    })?;
                }
            }
        }
        self.indexes
            .iter()
            .try_for_each(|sql| connection.execute_batch(sql))?;
        connection.execute_batch("COMMIT")?;
        drop(connection);
        Ok(started.elapsed().as_secs_f64())
    }
}
