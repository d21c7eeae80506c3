//! A set of instances to work through. It is a temporary table, so that memory stays flat.

use rusqlite::Connection;

use crate::Result;
use crate::database::Tables;
use crate::database::files::File;
use crate::sql::quoted;

/// How many instances are handled between writes.
const CHUNK: i64 = 8192;

pub(super) struct WorkList<'a> {
    connection: &'a Connection,
    table: &'static str,
}

impl<'a> WorkList<'a> {
    pub fn create(connection: &'a Connection, table: &'static str) -> Result<Self> {
        connection.execute_batch(&format!("CREATE TABLE {table} (_id INTEGER PRIMARY KEY)"))?;
        Ok(Self::existing(connection, table))
    }

    /// Any table whose key is `_id` can serve.
    pub fn existing(connection: &'a Connection, table: &'static str) -> Self {
        Self { connection, table }
    }

    /// Adds the ids that a query gives.
    pub fn add(&self, query: &str) -> Result<()> {
        let sql = format!("INSERT OR IGNORE INTO {} {query}", self.table);
        Ok(self.connection.execute_batch(&sql)?)
    }

    pub fn add_one(&self, id: i64) -> Result<()> {
        let sql = format!("INSERT OR IGNORE INTO {} VALUES (?)", self.table);
        self.connection.prepare_cached(&sql)?.execute([id])?;
        Ok(())
    }

    /// Adds the instances that refer to any of `targets`.
    pub fn add_referrers(&self, tables: &Tables<'_>, targets: &Self) -> Result<()> {
        let targets = targets.table;
        let sql = format!("SELECT count(*) FROM {targets}");
        // Past a few, one pass over each table beats a lookup for each target in each index.
        let unindexed = match self.connection.query_row(&sql, [], |row| row.get(0))? {
            0_i64 => return Ok(()),
            ..=2000 => "",
            _ => "+",
        };
        let attributes = tables
            .entities()
            .flat_map(|it| tables.mapping.attribute_ids(it));
        for (table, column) in attributes.filter_map(|it| tables.mapping.reference_column(it)) {
            let (table, column) = (quoted(table), quoted(&column));
            self.add(&format!(
                "SELECT _id FROM {table} WHERE {unindexed}{column} IN {targets}"
            ))?;
        }
        Ok(())
    }

    /// Hands over the ids of one file in order, some thousands at a time.
    pub fn in_chunks(
        &self,
        file: &File,
        mut handle: impl FnMut(&[i64]) -> Result<()>,
    ) -> Result<()> {
        let mut ids = self.chunk(file.base - 1, file)?;
        while let Some(&last) = ids.last() {
            handle(&ids)?;
            ids = self.chunk(last, file)?;
        }
        Ok(())
    }

    /// The files that have an instance in the list.
    pub fn files_among<'f>(&self, files: impl Iterator<Item = &'f File>) -> Result<Vec<&'f File>> {
        let mut found = Vec::new();
        for file in files {
            found.extend(self.chunk(file.base - 1, file)?.first().map(|_| file));
        }
        Ok(found)
    }

    /// The first ids of a file that are greater than `after`.
    pub fn chunk(&self, after: i64, file: &File) -> Result<Vec<i64>> {
        let table = self.table;
        let sql = format!(
            "SELECT _id FROM {table} WHERE _id > ? AND _id <= ? ORDER BY _id LIMIT {CHUNK}"
        );
        let mut statement = self.connection.prepare_cached(&sql)?;
        let ids = statement.query_map([after, file.last_id], |row| row.get(0))?;
        Ok(ids.collect::<Result<_, _>>()?)
    }

    pub fn discard(self) -> Result<()> {
        Ok(self
            .connection
            .execute_batch(&format!("DROP TABLE {}", self.table))?)
    }
}
